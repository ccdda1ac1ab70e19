;; The heap: two generations, each collected by copying (Cheney).
;;
;; Objects are made downward from $young. Those that survive go to the old space, which ends at $old.
;; The roots are the global pointers and the shadow stack up to $sp. A root may also be 0.
;;
;; An object's first word is the number of its descriptor, or, once it is copied, its new address.
;; A descriptor holds:
;;    0  the size, or 0 for a string or an array       10  the logarithm of an element's size
;;    4  how many pointers follow the first word       12  how many fields there are
;;    8  the form                                      16  the address of their 4 × offset + kind
;;    9  the kind of the elements                      24  the constructor's rank

(global $young (mut i32) (global.get $NURSERY))
(global $old (mut i32) (global.get $OLD))
(global $remembered (mut i32) (global.get $REMEMBERED))

;; The exception that is on its way to a handler, or 0; and the place that raised it.
(global $raised (export "raised") (mut i32) (i32.const 0))
(global $site (export "site") (mut i32) (i32.const 0))
(global $exhausted (export "exhausted") (mut i32) (i32.const 0))

(func $exhaust
  (global.set $exhausted (i32.const 1))
  (unreachable))

;; A field of an old object is about to point to a young one. Once the list of such fields is full,
;; the next collection is a major one, which needs no list.
(func $remember (param $field i32)
  (br_if 0 (i32.lt_u (i32.sub (i32.load (local.get $field)) (global.get $NURSERY))
                     (i32.sub (global.get $OLD) (global.get $NURSERY))))
  (br_if 0 (i32.eq (global.get $remembered) (global.get $NURSERY)))
  (i32.store (global.get $remembered) (local.get $field))
  (global.set $remembered (i32.add (global.get $remembered) (i32.const 4))))

;; Copy to $old all that the fields from $field to $end reach, as far as it lies in the $span bytes
;; from the nursery's start. Each copy is given the address that it will have $slide bytes lower.
(func $trace (param $field i32) (param $end i32) (param $span i32) (param $slide i32)
  (local $scan i32) (local $free i32) (local $object i32) (local $word i32) (local $size i32)
  (local $i i32)
  (local.set $scan (local.tee $free (global.get $old)))
  (loop $next
    (if (i32.lt_u (local.get $field) (local.get $end))
      (then
        (local.set $object (i32.load (local.get $field)))
        (if (i32.lt_u (i32.sub (local.get $object) (global.get $NURSERY)) (local.get $span))
          (then
            (local.set $word (i32.load (local.get $object)))
            (if (i32.lt_u (local.get $word) (global.get $NURSERY))
              (then
                (local.set $word
                  (i32.add (global.get $DESCRIPTORS) (i32.shl (local.get $word) (i32.const 5))))
                (if (i32.eqz (local.tee $size (i32.load (local.get $word))))
                  (then
                    (local.set $size (i32.and (i32.const -8) (i32.add (i32.const 15)
                      (i32.shl (i32.shr_u (i32.load offset=4 (local.get $object)) (i32.const 1))
                               (i32.load8_u offset=10 (local.get $word))))))))
                (local.set $i (i32.const 0))
                (loop $copy
                  (i64.store (i32.add (local.get $free) (local.get $i))
                             (i64.load (i32.add (local.get $object) (local.get $i))))
                  (local.set $i (i32.add (local.get $i) (i32.const 8)))
                  (br_if $copy (i32.lt_u (local.get $i) (local.get $size))))
                (local.set $word (i32.sub (local.get $free) (local.get $slide)))
                (i32.store (local.get $object) (local.get $word))
                (local.set $free (i32.add (local.get $free) (local.get $size)))))
            (i32.store (local.get $field) (local.get $word))))
        (local.set $field (i32.add (local.get $field) (i32.const 4)))
        (br $next)))
    ;; Go on with the fields of the next copy.
    (if (i32.lt_u (local.get $scan) (local.get $free))
      (then
        (local.set $word
          (i32.add (global.get $DESCRIPTORS) (i32.shl (i32.load (local.get $scan)) (i32.const 5))))
        (local.set $i (i32.load offset=4 (local.get $word)))
        (local.set $field (i32.add (local.get $scan) (i32.const 4)))
        (if (i32.eqz (local.tee $size (i32.load (local.get $word))))
          (then
            (local.set $size (i32.shr_u (i32.load (local.get $field)) (i32.const 1)))
            (local.set $i (i32.mul (local.get $i) (local.get $size)))
            (local.set $field (i32.add (local.get $scan) (i32.const 8)))
            (local.set $size (i32.and (i32.const -8) (i32.add (i32.const 15)
              (i32.shl (local.get $size) (i32.load8_u offset=10 (local.get $word))))))))
        (local.set $end (i32.add (local.get $field) (i32.shl (local.get $i) (i32.const 2))))
        (local.set $scan (i32.add (local.get $scan) (local.get $size)))
        (br $next))))
  (global.set $old (local.get $free)))

(func $trace_roots (param $sp i32) (param $span i32) (param $slide i32)
  (call $trace (global.get $ROOTS) (global.get $ROOTS_END) (local.get $span) (local.get $slide))
  (call $trace (global.get $STACK) (local.get $sp) (local.get $span) (local.get $slide)))

;; Empty the nursery into the old space.
(func $minor (param $sp i32)
  (local $span i32) (local $field i32)
  (local.set $span (i32.sub (global.get $OLD) (global.get $NURSERY)))
  (call $trace_roots (local.get $sp) (local.get $span) (i32.const 0))
  (loop $next
    (if (i32.gt_u (global.get $remembered) (global.get $REMEMBERED))
      (then
        (global.set $remembered (i32.sub (global.get $remembered) (i32.const 4)))
        (local.set $field (i32.load (global.get $remembered)))
        (call $trace (local.get $field) (i32.add (local.get $field) (i32.const 4))
                     (local.get $span) (i32.const 0))
        (br $next)))))

;; Copy all that lives to just past the old space, and slide it down to $base. Gives its size.
(func $major (param $sp i32) (param $base i32) (result i32)
  (local $copies i32) (local $live i32)
  (local.set $copies (global.get $old))
  (call $trace_roots (local.get $sp) (i32.sub (local.get $copies) (global.get $NURSERY))
                     (i32.sub (local.get $copies) (local.get $base)))
  (local.set $live (i32.sub (global.get $old) (local.get $copies)))
  (memory.copy (local.get $base) (local.get $copies) (local.get $live))
  (global.set $old (i32.add (local.get $base) (local.get $live)))
  (global.set $remembered (global.get $REMEMBERED))
  (local.get $live))

;; How large the old space may grow before a major collection.
(global $allowance (mut i32) (i32.const 0x1000000))

;; Empty the nursery, and leave room for $bytes in the old space.
(func $make_room (param $sp i32) (param $bytes i32)
  (local $live i32)
  (if (i32.and (i32.ne (global.get $remembered) (global.get $NURSERY))
               (i32.le_u (i32.add (i32.sub (global.get $old) (global.get $OLD)) (local.get $bytes))
                         (global.get $allowance)))
    (then (return_call $minor (local.get $sp))))
  (local.set $live (i32.add (call $major (local.get $sp) (global.get $OLD)) (local.get $bytes)))
  (if (i32.gt_u (local.get $live) (global.get $HEAP_BYTES)) (then (call $exhaust)))
  (global.set $allowance
    (call $min (i32.add (i32.mul (local.get $live) (i32.const 3)) (i32.const 0x1000000))
               (i32.sub (global.get $OLD_END) (global.get $OLD)))))

;; The nursery is full. Empty it, and give the address of $bytes in it. Its size keeps up with the
;; shadow stack's, so that a deep recursion is not scanned too often.
(func $collect (param $sp i32) (param $bytes i32) (result i32)
  (call $make_room (local.get $sp) (i32.const 0))
  (call $min (i32.add (i32.add (global.get $NURSERY) (i32.const 0x400000))
                      (i32.shl (i32.sub (local.get $sp) (global.get $STACK)) (i32.const 2)))
             (i32.sub (global.get $OLD) (local.get $bytes))))

(func $min (param $a i32) (param $b i32) (result i32)
  (select (local.get $a) (local.get $b) (i32.lt_u (local.get $a) (local.get $b))))

;; A string or an array, whose elements the caller must set. Like every integer, $length is doubled.
;; A large one is made old, after all that it could point to.
(func $sequence (param $sp i32) (param $shape i32) (param $shift i32) (param $length i64)
  (result i32)
  (local $size i64) (local $bytes i32) (local $new i32)
  (local.set $size
    (i64.shl (i64.shr_u (local.get $length) (i64.const 1)) (i64.extend_i32_u (local.get $shift))))
  (local.set $bytes
    (i32.and (i32.add (i32.wrap_i64 (local.get $size)) (i32.const 15)) (i32.const -8)))
  (if (i64.lt_u (local.get $size) (i64.const 0x40000))
    (then
      (local.set $new (i32.sub (global.get $young) (local.get $bytes)))
      (if (i32.lt_u (local.get $new) (global.get $NURSERY))
        (then (local.set $new (call $collect (local.get $sp) (local.get $bytes)))))
      (global.set $young (local.get $new)))
    (else
      (if (i64.gt_u (local.get $size) (i64.extend_i32_u (global.get $HEAP_BYTES)))
        (then (call $exhaust)))
      (global.set $young (call $collect (local.get $sp) (i32.const 0)))
      (call $make_room (local.get $sp) (local.get $bytes))
      (global.set $old (i32.add (local.tee $new (global.get $old)) (local.get $bytes)))))
  (i32.store (local.get $new) (local.get $shape))
  (i64.store32 offset=4 (local.get $new) (local.get $length))
  (local.get $new))
