"""`dabc`: a bee colony whose food sources are tours, not random keys. It is not the paper's."""
