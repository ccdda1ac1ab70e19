import random

from typed_zinc.machines.environment import Env, lookup


def test_lookup_finds_the_newest_binding_in_every_version():
    rng = random.Random(1)
    versions = [(None, {})]
    for meaning in range(1500):
        env, table = versions[-1] if rng.random() < 0.99 else rng.choice(versions[-50:])
        name = f"x{rng.randrange(400)}"
        versions.append((Env(name, meaning, env), {**table, name: meaning}))
    for env, table in rng.sample(versions, 100):
        names = [f"x{i}" for i in range(0, 410, 5)]
        assert [lookup(env, name) for name in names] == [table.get(name) for name in names]
