;; What the module asks of its host: rare primitives, and the writing of its output.

(import "host" "serve" (func $serve))

;; Have a primitive of core.ops called on what lies at $OPERANDS. The host makes the result in the
;; heap, but moves nothing.
(func $request (param $number i32)
  (i32.store (global.get $REQUEST) (local.get $number))
  (i32.store (global.get $RAISED) (i32.const 0))
  (i32.store (global.get $HEAP) (global.get $young))
  (i32.store offset=4 (global.get $HEAP) (global.get $old))
  (i32.store offset=8 (global.get $HEAP) (global.get $remembered))
  (call $serve)
  (if (i32.atomic.load (global.get $STOP)) (then (unreachable)))
  (global.set $raised (i32.load (global.get $RAISED)))
  (global.set $young (i32.load (global.get $HEAP)))
  (global.set $old (i32.load offset=4 (global.get $HEAP)))
  (global.set $remembered (i32.load offset=8 (global.get $HEAP))))

;; The host empties $OUTPUT before any request that reaches the world. Request 0 is print_string itself.
(func $print (param $string i32)
  (local $bytes i32) (local $written i32)
  (local.set $bytes (i32.shr_u (i32.load offset=4 (local.get $string)) (i32.const 1)))
  (local.set $written (i32.load (global.get $WRITTEN)))
  (if (i32.gt_u (i32.add (local.get $written) (local.get $bytes)) (global.get $OUTPUT_BYTES))
    (then
      (i32.store (global.get $OPERANDS) (local.get $string))
      (return_call $request (i32.const 0))))
  (call $copy (i32.add (global.get $OUTPUT) (local.get $written))
              (i32.add (local.get $string) (i32.const 8)) (local.get $bytes))
  (i32.store (global.get $WRITTEN) (i32.add (local.get $written) (local.get $bytes))))

;; The host looks at $FLUSHED many times a second, from another thread.
(func $flush
  (i32.atomic.store (global.get $FLUSHED) (i32.load (global.get $WRITTEN))))
