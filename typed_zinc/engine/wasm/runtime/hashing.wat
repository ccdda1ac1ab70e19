;; OCaml's Hashtbl.hash, as core/ops/hashing.py defines it.

(func $mix (param $state i32) (param $word i32) (result i32)
  (i32.add (i32.const 0xe6546b64) (i32.mul (i32.const 5) (i32.rotl
    (i32.xor (local.get $state) (i32.mul (i32.const 0x1b873593)
      (i32.rotl (i32.mul (local.get $word) (i32.const 0xcc9e2d51)) (i32.const 15))))
    (i32.const 13)))))

(func $mix_int (param $state i32) (param $n i64) (result i32)
  (return_call $mix (local.get $state) (i32.wrap_i64 (i64.xor (i64.or (local.get $n) (i64.const 1))
    (i64.xor (i64.shr_s (local.get $n) (i64.const 32))
      (i64.shr_s (local.get $n) (i64.const 63)))))))

(func $mix_float (param $state i32) (param $x f64) (result i32)
  (local $bits i64)
  (local.set $bits (select (i64.reinterpret_f64 (local.get $x)) (i64.const 0x7ff0000000000001)
                           (f64.eq (local.get $x) (local.get $x))))
  (if (f64.eq (local.get $x) (f64.const 0)) (then (local.set $bits (i64.const 0))))
  (return_call $mix (call $mix (local.get $state) (i32.wrap_i64 (local.get $bits)))
                    (i32.wrap_i64 (i64.shr_u (local.get $bits) (i64.const 32)))))

(func $mix_string (param $state i32) (param $string i32) (result i32)
  (local $length i32) (local $left i32) (local $word i32)
  (local.set $left
    (local.tee $length (i32.shr_u (i32.load offset=4 (local.get $string)) (i32.const 1))))
  (loop $words
    (if (i32.gt_s (local.get $left) (i32.const 0))
      (then
        (local.set $word (i32.load offset=8 (local.get $string)))
        (if (i32.lt_u (local.get $left) (i32.const 4))
          (then (local.set $word (i32.and (local.get $word)
            (i32.sub (i32.shl (i32.const 1) (i32.shl (local.get $left) (i32.const 3)))
              (i32.const 1))))))
        (local.set $state (call $mix (local.get $state) (local.get $word)))
        (local.set $string (i32.add (local.get $string) (i32.const 4)))
        (local.set $left (i32.sub (local.get $left) (i32.const 4)))
        (br $words))))
  (i32.xor (local.get $state) (local.get $length)))

(func $finish_hash (param $h i32) (result i64)
  (local.set $h (i32.mul (i32.xor (local.get $h) (i32.shr_u (local.get $h) (i32.const 16)))
    (i32.const 0x85ebca6b)))
  (local.set $h (i32.mul (i32.xor (local.get $h) (i32.shr_u (local.get $h) (i32.const 13)))
    (i32.const 0xc2b2ae35)))
  (i64.extend_i32_u (i32.shl
    (i32.and (i32.xor (local.get $h) (i32.shr_u (local.get $h) (i32.const 16)))
      (i32.const 0x3fffffff))
    (i32.const 1))))

;; The first ten leaves among the first hundred nodes. They queue past the old space, each as its
;; eight bytes and its kind.
(func $mix_object (param $object i32) (result i32)
  (local $state i32) (local $leaves i32) (local $next i32) (local $last i32) (local $bits i64)
  (local $shape i32) (local $count i32) (local $i i32) (local $field i32) (local $array i32)
  (local.set $last (i32.add (local.tee $next (global.get $old)) (i32.const 16)))
  (i64.store (local.get $next) (i64.extend_i32_u (local.get $object)))
  (i32.store offset=8 (local.get $next) (i32.const 0))
  (loop $nodes
    (if (i32.or (i32.eq (local.get $next) (local.get $last))
      (i32.eq (local.get $leaves) (i32.const 10)))
      (then (return (local.get $state))))
    (local.set $object (i32.wrap_i64 (local.tee $bits (i64.load (local.get $next)))))
    (local.set $field (i32.load offset=8 (local.get $next)))
    (local.set $next (i32.add (local.get $next) (i32.const 16)))
    (local.set $state
      (block $leaf (result i32)
        (block $float
          (block $int
            (block $byte
              (block $pointer (br_table $pointer $byte $int $float (local.get $field)))
              (local.set $shape (i32.add (global.get $DESCRIPTORS)
                (i32.shl (i32.load (local.get $object)) (i32.const 5))))
              (local.set $array
                (i32.eq (i32.load8_u offset=8 (local.get $shape)) (global.get $ARRAY)))
              (block $fields
                (block $box
                  (block $string
                    (block $block (br_table $block $string $fields $nodes $box
                      (i32.load8_u offset=8 (local.get $shape))))
                    (br_if $fields (local.tee $count (i32.load offset=12 (local.get $shape))))
                    (local.set $bits
                      (i64.shl (i64.load offset=24 (local.get $shape)) (i64.const 1)))
                    (br $int))
                  (br $leaf (call $mix_string (local.get $state) (local.get $object))))
                (local.set $bits (i64.load offset=8 (local.get $object)))
                (br $float))
              (if (local.get $array)
                (then (local.set $count
                  (i32.shr_u (i32.load offset=4 (local.get $object)) (i32.const 1)))))
              (local.set $state
                (call $mix (local.get $state) (i32.shl (local.get $count) (i32.const 10))))
              (local.set $i (i32.const 0))
              (loop $enqueue
                (br_if $nodes (i32.eq (local.get $i) (local.get $count)))
                (br_if $nodes
                  (i32.eq (i32.sub (local.get $last) (global.get $old)) (i32.const 1600)))
                (local.set $field
                  (if (result i32) (local.get $array)
                    (then (i32.add (i32.or (i32.load8_u offset=9 (local.get $shape)) (i32.const 32))
                      (i32.shl (i32.shl (local.get $i) (i32.load8_u offset=10 (local.get $shape)))
                        (i32.const 2))))
                    (else (i32.load (i32.add (i32.load offset=16 (local.get $shape))
                      (i32.shl (local.get $i) (i32.const 2)))))))
                (i64.store (local.get $last)
                  (i64.load
                    (i32.add (local.get $object) (i32.shr_u (local.get $field) (i32.const 2)))))
                (i32.store offset=8 (local.get $last) (i32.and (local.get $field) (i32.const 3)))
                (local.set $last (i32.add (local.get $last) (i32.const 16)))
                (local.set $i (i32.add (local.get $i) (i32.const 1)))
                (br $enqueue)))
            (local.set $bits (i64.shl (i64.and (local.get $bits) (i64.const 255)) (i64.const 1))))
          (br $leaf (call $mix_int (local.get $state) (local.get $bits))))
        (call $mix_float (local.get $state) (f64.reinterpret_i64 (local.get $bits)))))
    (local.set $leaves (i32.add (local.get $leaves) (i32.const 1)))
    (br $nodes))
  (unreachable))
