"""The distribution of the paper's first-passage times, which its likelihood takes as exponential.

`study` borrows points from the fit and from Fig. 4, `analysis` tabulates their survival functions,
and `new_distribution` is the figure.
"""
