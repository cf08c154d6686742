"""Reading logs as people save them, and writing estimates."""
