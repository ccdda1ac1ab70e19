;; Strings and arrays. The caller has checked the bounds, and every length and index is doubled.
;; A function that allocates keeps its operands on the shadow stack meanwhile.

(func $copy (param $to i32) (param $from i32) (param $bytes i32)
  (if (i32.gt_u (local.get $bytes) (i32.const 64))
    (then (memory.copy (local.get $to) (local.get $from) (local.get $bytes)) (return)))
  (loop $words
    (if (i32.ge_u (local.get $bytes) (i32.const 8))
      (then
        (local.set $bytes (i32.sub (local.get $bytes) (i32.const 8)))
        (i64.store (i32.add (local.get $to) (local.get $bytes))
                   (i64.load (i32.add (local.get $from) (local.get $bytes))))
        (br $words))))
  ;; The first bytes remain: merge them into one word.
  (i64.store (local.get $to)
    (i64.xor (i64.load (local.get $from))
      (i64.and (i64.xor (i64.load (local.get $from)) (i64.load (local.get $to)))
               (i64.shl (i64.const -1)
                 (i64.extend_i32_u (i32.shl (local.get $bytes) (i32.const 3))))))))

;; $length elements of $source, from $start, as a sequence of the given shape.
(func $slice (param $sp i32) (param $shape i32) (param $shift i32)
             (param $source i32) (param $start i64) (param $length i64) (result i32)
  (local $new i32)
  (i32.store (local.get $sp) (local.get $source))
  (local.set $new (call $sequence (i32.add (local.get $sp) (i32.const 4))
                                  (local.get $shape) (local.get $shift) (local.get $length)))
  (call $copy
    (i32.add (local.get $new) (i32.const 8))
    (i32.add (i32.add (i32.load (local.get $sp)) (i32.const 8))
             (i32.shl (i32.shr_u (i32.wrap_i64 (local.get $start)) (i32.const 1))
               (local.get $shift)))
    (i32.shl (i32.shr_u (i32.wrap_i64 (local.get $length)) (i32.const 1)) (local.get $shift)))
  (local.get $new))

(func $append (param $sp i32) (param $shift i32) (param $a i32) (param $b i32) (result i32)
  (local $new i32) (local $bytes i32)
  (i32.store (local.get $sp) (local.get $a))
  (i32.store offset=4 (local.get $sp) (local.get $b))
  (local.set $new (call $sequence (i32.add (local.get $sp) (i32.const 8))
    (i32.load (local.get $a)) (local.get $shift)
    (i64.add (i64.load32_u offset=4 (local.get $a)) (i64.load32_u offset=4 (local.get $b)))))
  (local.set $a (i32.load (local.get $sp)))
  (local.set $b (i32.load offset=4 (local.get $sp)))
  (local.set $bytes
    (i32.shl (i32.shr_u (i32.load offset=4 (local.get $a)) (i32.const 1)) (local.get $shift)))
  (call $copy (i32.add (local.get $new) (i32.const 8)) (i32.add (local.get $a) (i32.const 8))
    (local.get $bytes))
  (call $copy (i32.add (i32.add (local.get $new) (i32.const 8)) (local.get $bytes))
              (i32.add (local.get $b) (i32.const 8))
              (i32.shl (i32.shr_u (i32.load offset=4 (local.get $b)) (i32.const 1))
                (local.get $shift)))
  (local.get $new))

;; A sequence whose every eight bytes are $pattern.
(func $filled (param $sp i32) (param $shape i32) (param $shift i32) (param $length i64)
              (param $pattern i64) (result i32)
  (local $new i32) (local $at i32) (local $end i32)
  (if (i32.eq (local.get $shift) (i32.const 2))  ;; The pattern is a pointer, which may move.
    (then
      (i64.store32 (local.get $sp) (local.get $pattern))
      (local.set $new (call $sequence (i32.add (local.get $sp) (i32.const 4))
                                      (local.get $shape) (local.get $shift) (local.get $length)))
      (local.set $pattern (i64.mul (i64.load32_u (local.get $sp)) (i64.const 0x100000001))))
    (else
      (local.set $new (call $sequence (local.get $sp) (local.get $shape) (local.get $shift)
        (local.get $length)))))
  (local.set $end (i32.add (local.tee $at (local.get $new))
    (i32.shl (i32.shr_u (i32.wrap_i64 (local.get $length)) (i32.const 1)) (local.get $shift))))
  (loop $words
    (if (i32.lt_u (local.get $at) (local.get $end))
      (then
        (i64.store offset=8 (local.get $at) (local.get $pattern))
        (local.set $at (i32.add (local.get $at) (i32.const 8)))
        (br $words))))
  (local.get $new))

(func $join (param $sp i32) (param $separator i32) (param $strings i32) (result i32)
  (local $end i32) (local $i i32) (local $length i64) (local $new i32) (local $to i32)
  (local $part i32) (local $bytes i32)
  (local.set $end (i32.shl (i32.load offset=4 (local.get $strings)) (i32.const 1)))
  (loop $measure
    (if (i32.lt_u (local.get $i) (local.get $end))
      (then
        (local.set $part (i32.load offset=8 (i32.add (local.get $strings) (local.get $i))))
        (local.set $length
          (i64.add (local.get $length) (i64.add (i64.load32_u offset=4 (local.get $part))
          (select (i64.load32_u offset=4 (local.get $separator)) (i64.const 0) (local.get $i)))))
        (local.set $i (i32.add (local.get $i) (i32.const 4)))
        (br $measure))))
  (i32.store (local.get $sp) (local.get $separator))
  (i32.store offset=4 (local.get $sp) (local.get $strings))
  (local.set $new (call $sequence (i32.add (local.get $sp) (i32.const 8))
                                  (i32.load (local.get $separator)) (i32.const 0)
                                    (local.get $length)))
  (local.set $to (i32.add (local.get $new) (i32.const 8)))
  (local.set $i (i32.const 0))
  (loop $parts  ;; In half steps: a string, the separator, a string, …
    (if (i32.lt_u (i32.add (local.get $i) (i32.const 2)) (local.get $end))
      (then
        (local.set $part
          (if (result i32) (i32.and (local.get $i) (i32.const 2))
            (then (i32.load (local.get $sp)))
            (else
              (i32.load offset=8 (i32.add (i32.load offset=4 (local.get $sp)) (local.get $i))))))
        (local.set $bytes (i32.shr_u (i32.load offset=4 (local.get $part)) (i32.const 1)))
        (call $copy (local.get $to) (i32.add (local.get $part) (i32.const 8)) (local.get $bytes))
        (local.set $to (i32.add (local.get $to) (local.get $bytes)))
        (local.set $i (i32.add (local.get $i) (i32.const 2)))
        (br $parts))))
  (local.get $new))

;; $string with spaces on its left up to $width, or on its right if that is negative.
(func $pad (param $sp i32) (param $width i64) (param $string i32) (result i32)
  (local $missing i64) (local $spaces i32) (local $right i32)
  (local.set $right (i64.lt_s (local.get $width) (i64.const 0)))
  (local.set $missing (i64.sub
    (select (i64.sub (i64.const 0) (local.get $width)) (local.get $width) (local.get $right))
    (i64.load32_u offset=4 (local.get $string))))
  (if (i64.le_s (local.get $missing) (i64.const 0)) (then (return (local.get $string))))
  (i32.store (local.get $sp) (local.get $string))
  (local.set $spaces (call $filled (i32.add (local.get $sp) (i32.const 4))
    (global.get $STRING_SHAPE) (i32.const 0) (local.get $missing) (i64.const 0x2020202020202020)))
  (local.set $string (i32.load (local.get $sp)))
  (return_call $append (local.get $sp) (i32.const 0)
    (select (local.get $string) (local.get $spaces) (local.get $right))
    (select (local.get $spaces) (local.get $string) (local.get $right))))

;; Copy all of $source into $target, from $start on.
(func $write (param $shift i32) (param $source i32) (param $target i32) (param $start i64)
  (local $to i32) (local $bytes i32) (local $i i32)
  (local.set $bytes
    (i32.shl (i32.shr_u (i32.load offset=4 (local.get $source)) (i32.const 1)) (local.get $shift)))
  (local.set $source (i32.add (local.get $source) (i32.const 8)))
  (local.set $to (i32.add (i32.add (local.get $target) (i32.const 8))
    (i32.shl (i32.shr_u (i32.wrap_i64 (local.get $start)) (i32.const 1)) (local.get $shift))))
  (if (i32.and (i32.eq (local.get $shift) (i32.const 2))
    (i32.ge_u (local.get $target) (global.get $OLD)))
    (then
      (loop $pointers
        (if (i32.lt_u (local.get $i) (local.get $bytes))
          (then
            (if (i32.lt_u (i32.load (i32.add (local.get $source) (local.get $i))) (global.get $OLD))
              (then (call $remember (i32.add (local.get $to) (local.get $i)))))
            (local.set $i (i32.add (local.get $i) (i32.const 4)))
            (br $pointers))))))
  (call $copy (local.get $to) (local.get $source) (local.get $bytes)))
