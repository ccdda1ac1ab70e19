;; A $collect for testing, in place of that of heap.wat: it leaves no room, so that every allocation
;; collects. It moves the old objects too, and spoils the places that objects have left.
;; So that large programs still end, each allocation pays for only 16 kB of old space or of stack.

(global $credit (mut i32) (i32.const 0))
(global $base (mut i32) (global.get $OLD))
(global $used (mut i32) (i32.const 0))

(func $collect (param $sp i32) (param $bytes i32) (result i32)
  (local $end i32) (local $room i32)
  (call $make_room (local.get $sp) (i32.const 0))
  (memory.fill (global.get $NURSERY) (i32.const 0xff) (global.get $used))
  (global.set $credit (i32.add (global.get $credit) (i32.const 0x4000)))
  (if (i32.ge_u (global.get $credit) (i32.sub (local.tee $end (global.get $old)) (global.get $OLD)))
    (then
      (global.set $credit (i32.const 0))
      (global.set $base (i32.add (global.get $OLD)
        (i32.and (i32.add (global.get $base) (i32.const 8)) (i32.const 0x3f))))
      (global.set $old (local.tee $end (i32.add (local.get $end) (i32.const 0x40))))
      (drop (call $major (local.get $sp) (global.get $base)))
      (memory.fill (global.get $OLD) (i32.const 0xff)
        (i32.sub (global.get $base) (global.get $OLD)))
      (if (i32.lt_u (global.get $old) (local.get $end))
        (then (memory.fill (global.get $old) (i32.const 0xff)
          (i32.sub (local.get $end) (global.get $old)))))))
  (local.set $room (i32.and (i32.sub (local.get $sp) (global.get $STACK)) (i32.const 0x1ffc000)))
  (global.set $used (i32.add (local.get $room) (local.get $bytes)))
  (i32.add (global.get $NURSERY) (local.get $room)))
