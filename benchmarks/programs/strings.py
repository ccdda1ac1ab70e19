def numerals(low, high, step):
    return " ".join([str(n * step) for n in range(low, high + 1)])


def is_palindrome(s):
    i, j = 0, len(s) - 1
    while i < j:
        if s[i] != s[j]:
            return False
        i += 1
        j -= 1
    return True


def palindromes(text):
    count = start = 0
    for i, c in enumerate(text):
        if c == " ":
            count += is_palindrome(text[start:i])
            start = i + 1
    return count


def distance(a, b):
    row = list(range(len(b) + 1))
    for i, c in enumerate(a, 1):
        diagonal, row[0] = row[0], i
        for j, d in enumerate(b, 1):
            above = row[j]
            row[j] = diagonal if c == d else 1 + min(diagonal, above, row[j - 1])
            diagonal = above
    return row[-1]


print(
    palindromes(numerals(1, 500_000, 11) + " "), distance(numerals(1, 400, 7), numerals(1, 400, 13))
)
