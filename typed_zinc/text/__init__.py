"""What readers and writers of text share: Lark helpers, and proof trees."""
