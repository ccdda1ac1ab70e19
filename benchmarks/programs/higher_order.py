def binary(op, f, g):
    return lambda x: op(f(x), g(x))


def compile_(expr):
    match expr:
        case ("x",):
            return lambda x: x
        case ("num", n):
            return lambda _: n
        case ("add", a, b):
            return binary(lambda u, v: (u + v) % 10007, compile_(a), compile_(b))
        case ("mul", a, b):
            return binary(lambda u, v: u * v % 10007, compile_(a), compile_(b))


def horner(n):
    return ("add", ("mul", horner(n - 1), ("x",)), ("num", n)) if n else ("num", 1)


def compose(f, g):
    return lambda x: f(g(x))


def power(f, n):
    return compose(f, power(f, n - 1)) if n else lambda x: x


def fold(f, acc, low, high):
    for i in range(low, high + 1):
        acc = f(acc, i)
    return acc


def main():
    polynomial = compile_(horner(20))
    step = power(power(lambda x: x * 3 % 65537, 10), 10)
    print(
        fold(lambda total, x: total + polynomial(x), 0, 1, 60_000),
        fold(lambda total, x: total + step(x), 0, 1, 20_000),
    )


main()
