"""The wait for the first of many independent sites, or for a hole anywhere.

`first_of` integrates one site's law to the mean time of the first of many (Eq. M11), and
`site_effort` chooses how that law is measured. `anywhere` turns an area into a number of sites (Eq.
M13). See "Many sites" in docs/methods.md.
"""
