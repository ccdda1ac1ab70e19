"""From the text of a program to its terms and their types."""
