"""From a group's forecast to its articles', and back."""
