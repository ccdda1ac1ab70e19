;; Integers as text. The digits are first written backward, in the spare bytes just below $OUTPUT.

;; %d, filled with zeros to $width.
(func $decimal (param $sp i32) (param $n i64) (param $width i32) (result i32)
  (local $rest i64) (local $at i32) (local $minus i32)
  (local.set $minus (i64.lt_s (local.get $n) (i64.const 0)))
  (local.set $rest (i64.shr_u
    (select (i64.sub (i64.const 0) (local.get $n)) (local.get $n) (local.get $minus))
      (i64.const 1)))
  (local.set $at (global.get $OUTPUT))
  (loop $digits
    (local.set $at (i32.sub (local.get $at) (i32.const 1)))
    (i64.store8 (local.get $at)
      (i64.add (i64.rem_u (local.get $rest) (i64.const 10)) (i64.const 48)))
    (br_if $digits
      (i64.ne (local.tee $rest (i64.div_u (local.get $rest) (i64.const 10))) (i64.const 0)))
    (br_if $digits
      (i32.lt_u (i32.add (i32.sub (global.get $OUTPUT) (local.get $at)) (local.get $minus))
                             (local.get $width))))
  (i32.store8 (i32.sub (local.get $at) (i32.const 1)) (i32.const 45))
  (return_call $numeral (local.get $sp) (i32.sub (local.get $at) (local.get $minus))))

;; %x, filled with zeros to $width. $ten is the letter for that digit.
(func $hexadecimal (param $sp i32) (param $n i64) (param $width i32) (param $ten i32) (result i32)
  (local $at i32) (local $digit i32)
  (local.set $n (i64.shr_u (local.get $n) (i64.const 1)))
  (local.set $at (global.get $OUTPUT))
  (loop $digits
    (local.set $at (i32.sub (local.get $at) (i32.const 1)))
    (local.set $digit (i32.and (i32.wrap_i64 (local.get $n)) (i32.const 15)))
    (i32.store8 (local.get $at) (i32.add (local.get $digit)
      (select (i32.const 48) (i32.sub (local.get $ten) (i32.const 10))
        (i32.lt_u (local.get $digit) (i32.const 10)))))
    (br_if $digits (i64.ne (local.tee $n (i64.shr_u (local.get $n) (i64.const 4))) (i64.const 0)))
    (br_if $digits (i32.lt_u (i32.sub (global.get $OUTPUT) (local.get $at)) (local.get $width))))
  (return_call $numeral (local.get $sp) (local.get $at)))

(func $numeral (param $sp i32) (param $at i32) (result i32)
  (local $bytes i32) (local $new i32)
  (local.set $bytes (i32.sub (global.get $OUTPUT) (local.get $at)))
  (local.set $new (call $sequence (local.get $sp) (global.get $STRING_SHAPE) (i32.const 0)
                                  (i64.extend_i32_u (i32.shl (local.get $bytes) (i32.const 1)))))
  (call $copy (i32.add (local.get $new) (i32.const 8)) (local.get $at) (local.get $bytes))
  (local.get $new))
