"""The stages of `solve`, in turn: construction, closing the gap, and shortening the waits."""
