"""The example basin's files, and the script that generates them."""
