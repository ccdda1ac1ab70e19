"""What the back ends share: the `ir`, and the `passes` over it. Those marked * are for native code.

| Pass        | What it does                                                            |
|-------------|-------------------------------------------------------------------------|
| `symbolic`  | runs the stacks at translation time, which leaves the variables of `ir` |
| `fields`    | * keeps mutable fields in their records                                 |
| `inlining`  | * copies small functions, and those that are passed a known function    |
| `jumps`     | turns self tail calls into loops, and local functions into labels       |
| `shortcuts` | * spares the values that a block makes only to have them taken apart    |
| `arity`     | makes every call pass all that its callee takes                         |
| `scopes`    | places variables: locals, globals, extra arguments or closures          |
| `graph`     | finds which functions may call which                                    |
"""
