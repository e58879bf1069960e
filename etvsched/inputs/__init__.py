"""Users' files into validated objects. Whatever is wrong with them is an `InputError`."""
