"""The arrays that users pass in and get back."""
