"""What a report says in words, worked out from the results. It knows no file format."""
