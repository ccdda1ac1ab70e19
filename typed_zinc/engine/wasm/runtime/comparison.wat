;; OCaml's order, as core/ops/comparison.py defines it. An order is -1, 0 or 1, or 2 for unordered.

(func $order_floats (param $a f64) (param $b f64) (param $total i32) (result i32)
  (local $numbers i32)
  (local.set $numbers
    (i32.and (f64.eq (local.get $a) (local.get $a)) (f64.eq (local.get $b) (local.get $b))))
  (if (local.get $numbers)
    (then (return
      (i32.sub (f64.gt (local.get $a) (local.get $b)) (f64.lt (local.get $a) (local.get $b))))))
  (select (i32.sub (f64.eq (local.get $a) (local.get $a)) (f64.eq (local.get $b) (local.get $b)))
          (i32.const 2) (local.get $total)))

(func $order_strings (param $a i32) (param $b i32) (result i32)
  (local $i i32) (local $common i32) (local $x i32) (local $y i32) (local $difference i64)
  (local.set $x (i32.load offset=4 (local.get $a)))
  (local.set $y (i32.load offset=4 (local.get $b)))
  (local.set $common (i32.shr_u
    (select (local.get $x) (local.get $y) (i32.lt_u (local.get $x) (local.get $y))) (i32.const 1)))
  (block $decided
    (loop $words  ;; Find the first byte that differs, which may lie past the end.
      (br_if $decided (i32.ge_u (local.get $i) (local.get $common)))
      (local.set $difference (i64.xor (i64.load offset=8 (i32.add (local.get $a) (local.get $i)))
                                      (i64.load offset=8 (i32.add (local.get $b) (local.get $i)))))
      (local.set $i (i32.add (local.get $i)
        (i32.shr_u (i32.wrap_i64 (i64.ctz (local.get $difference))) (i32.const 3))))
      (br_if $words (i64.eqz (local.get $difference))))
    (br_if $decided (i32.ge_u (local.get $i) (local.get $common)))
    (local.set $x (i32.load8_u offset=8 (i32.add (local.get $a) (local.get $i))))
    (local.set $y (i32.load8_u offset=8 (i32.add (local.get $b) (local.get $i)))))
  (i32.sub (i32.gt_u (local.get $x) (local.get $y)) (i32.lt_u (local.get $x) (local.get $y))))

;; Objects of any depth: the pairs whose fields are not all compared wait past the old space.
;; Sets $raised on meeting a function.
(func $order (param $a i32) (param $b i32) (param $total i32) (result i32)
  (local $waiting i32) (local $i i32) (local $count i32) (local $shape i32) (local $form i32)
  (local $field i32) (local $at i32) (local $x i64) (local $y i64) (local $sign i32)
  (local.set $waiting (global.get $old))
  (loop $objects  ;; Compare $a with $b, from field $i on.
    (if (i32.atomic.load (global.get $STOP)) (then (unreachable)))
    (block $equal
      (br_if $equal (i32.and (local.get $total) (i32.eq (local.get $a) (local.get $b))))
      (local.set $shape
        (i32.add (global.get $DESCRIPTORS) (i32.shl (i32.load (local.get $a)) (i32.const 5))))
      (local.set $form (i32.load8_u offset=8 (local.get $shape)))
      (local.set $count (i32.load offset=12 (local.get $shape)))
      (block $differ
        (block $fields
          (block $closure
            (block $array
              (block $string
                (block $block (br_table $block $string $array $closure $block (local.get $form)))
                (br_if $fields (i32.eq (i32.load (local.get $a)) (i32.load (local.get $b))))
                (local.set $x (i64.load offset=24 (local.get $shape)))
                (local.set $y (i64.load offset=24
                  (i32.add (global.get $DESCRIPTORS)
                    (i32.shl (i32.load (local.get $b)) (i32.const 5)))))
                (br $differ))
              (br_if $equal
                (i32.eqz (local.tee $sign (call $order_strings (local.get $a) (local.get $b)))))
              (return (local.get $sign)))
            (local.set $x (i64.load32_u offset=4 (local.get $a)))
            (local.set $y (i64.load32_u offset=4 (local.get $b)))
            (local.set $count (i32.shr_u (i32.wrap_i64 (local.get $x)) (i32.const 1)))
            (br_if $fields (i64.eq (local.get $x) (local.get $y)))
            (br $differ))
          (global.set $raised (global.get $FUNCTIONAL_VALUE))
          (return (i32.const 0)))
        (loop $next
          (br_if $equal (i32.eq (local.get $i) (local.get $count)))
          (local.set $field
            (if (result i32) (i32.eq (local.get $form) (global.get $ARRAY))
              (then (i32.or (i32.load8_u offset=9 (local.get $shape)) (i32.const 32)))
              (else (i32.load (i32.add (i32.load offset=16 (local.get $shape))
                (i32.shl (local.get $i) (i32.const 2)))))))
          (local.set $at (i32.add (i32.shr_u (local.get $field) (i32.const 2))
            (select (i32.shl (local.get $i) (i32.load8_u offset=10 (local.get $shape)))
              (i32.const 0)
                    (i32.eq (local.get $form) (global.get $ARRAY)))))
          (local.set $i (i32.add (local.get $i) (i32.const 1)))
          (local.set $x (i64.load (i32.add (local.get $a) (local.get $at))))
          (local.set $y (i64.load (i32.add (local.get $b) (local.get $at))))
          (block $pointer
            (block $float
              (block $int
                (block $byte
                  (br_table $pointer $byte $int $float (i32.and (local.get $field) (i32.const 3))))
                (local.set $x (i64.and (local.get $x) (i64.const 255)))
                (local.set $y (i64.and (local.get $y) (i64.const 255))))
              (br_if $next (i64.eq (local.get $x) (local.get $y)))
              (br $differ))
            (local.set $sign (call $order_floats
              (f64.reinterpret_i64 (local.get $x)) (f64.reinterpret_i64 (local.get $y))
                (local.get $total)))
            (br_if $next (i32.eqz (local.get $sign)))
            (return (local.get $sign))))
        (if (i32.lt_u (local.get $i) (local.get $count))
          (then
            (i32.store (local.get $waiting) (local.get $a))
            (i32.store offset=4 (local.get $waiting) (local.get $b))
            (i32.store offset=8 (local.get $waiting) (local.get $i))
            (local.set $waiting (i32.add (local.get $waiting) (i32.const 12)))
            (if (i32.gt_u (i32.sub (local.get $waiting) (global.get $old)) (global.get $HEAP_BYTES))
              (then (call $exhaust)))))
        (local.set $a (i32.wrap_i64 (local.get $x)))
        (local.set $b (i32.wrap_i64 (local.get $y)))
        (local.set $i (i32.const 0))
        (br $objects))
      (return (select (i32.const -1) (i32.const 1) (i64.lt_s (local.get $x) (local.get $y)))))
    (if (i32.gt_u (local.get $waiting) (global.get $old))
      (then
        (local.set $waiting (i32.sub (local.get $waiting) (i32.const 12)))
        (local.set $a (i32.load (local.get $waiting)))
        (local.set $b (i32.load offset=4 (local.get $waiting)))
        (local.set $i (i32.load offset=8 (local.get $waiting)))
        (br $objects))))
  (i32.const 0))
