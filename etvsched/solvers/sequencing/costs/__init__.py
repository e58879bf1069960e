"""The objective of an order, with the best mode for each job."""
