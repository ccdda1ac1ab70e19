"""The process in which mypy runs: `python -P worker.py PATH...`, where the paths are `sys.path`.

It reads the name of a folder that holds `request.json`, and prints mypy's errors as mypy does.
Lines that begin with `@` are its own.
"""

import gc
import json
import os
import sys


def main() -> None:
    gc.disable()  # mypy frees little before its end, and collecting takes a fifth of its time.
    sys.setrecursionlimit(2**14)
    sys.path[:] = sys.argv[1:]

    from mypy import build
    from mypy.errors import CompileError
    from mypy.main import process_options
    from mypy.modulefinder import BuildSource

    os.chdir(json.loads(input()))
    with open("request.json", encoding="utf-8") as stream:
        request = json.load(stream)
    flags = ["--strict", "--follow-imports=silent", "--config-file=", "--cache-dir=cache"]
    flags += ["--show-column-numbers", "--show-error-end"]
    _, options = process_options(flags, require_targets=False)
    options.mypy_path = ["modules", *request["stubs"]]
    options.preserve_asts = True
    options.export_types = bool(request["roots"])
    # Only libraries are cached. To a user's module, `import *` brings all that it brings in Python.
    own: dict[str, object] = {"cache_dir": os.devnull, "preserve_asts": True}
    if request["roots"]:
        own |= {"implicit_reexport": True, "warn_unreachable": True}
        own |= {"native_parser": False} if hasattr(options, "native_parser") else {}  # For columns.
        own |= {"enable_error_code": ["redundant-expr", "mutable-override"]}
    options.per_module_options = {name: dict(own) for name in request["files"]}
    options.per_module_options["*.*"] = {"preserve_asts": False}  # It may skip libraries' bodies.
    options.per_module_options |= {name: {"follow_imports": "skip"} for name in request["skip"]}
    options.build_per_module_cache()

    texts, said = {}, list[str]()
    for name, path in request["files"].items():
        with open(path, encoding="utf-8") as stream:
            texts[name] = stream.read()

    def flush(_file: str | None, messages: list[str], _serious: bool) -> None:
        said.extend(messages)
        print(*messages, f"@read {_file}", sep="\n", flush=True)

    while True:
        sources = [BuildSource(path, name, texts[name]) for name, path in request["files"].items()]
        try:
            result = build.build(sources, options, flush_errors=flush)
            break
        except CompileError as error:  # One module that mypy cannot parse need not stop the rest.
            blamed = [s for s in sources if any(m.startswith(f"{s.path}:") for m in said)]
            if not request["roots"] or not any(texts[source.module] for source in blamed):
                raise SystemExit(2) from error
            texts |= {source.module: "" for source in blamed}

    embedding = result.files["typed_zinc"].path
    if not os.path.samefile(os.path.dirname(embedding), request["package"]):
        raise SystemExit(f"typed_zinc is {request['package']}, and mypy read {embedding}")
    paths = tuple([f"{result.files[name].path}:" for name in texts])
    if any(": error: " in message and not message.startswith(paths) for message in said):
        raise SystemExit("mypy found errors in other files than it was given")
    if request["roots"]:
        from typed_zinc.certify.audit.auditing import audit

        for root, imports in request["roots"].items():
            found = audit(result, root, imports, said, request["silenced"], request["extensions"])
            print("@audit", json.dumps([root, found]))
    if result.manager.rechecked_modules - set(texts):
        print("@learnt")
    print("@done", flush=True)
    os._exit(1)  # Freeing the trees would only take time.


if __name__ == "__main__":
    main()
