"""Python has no tail calls, so the states are loops within one function."""


def kind(text, i):
    c = text[i]
    return 0 if "0" <= c <= "9" else 1 if "a" <= c <= "z" else 2


def scan(text):
    i = numbers = words = 0
    size = len(text)
    while i < size:
        found = kind(text, i)
        i += 1
        if found == 0:
            numbers += 1
            while i < size and kind(text, i) == 0:
                i += 1
        elif found == 1:
            words += 1
            while i < size and kind(text, i) == 1:
                i += 1
    return numbers, words


print(*scan("let x1 = f 42 (y + 7) in x1 * 10 " * 2**17))
