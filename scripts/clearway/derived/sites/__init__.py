"""The wait for the first of many independent sites, or for a hole anywhere.

`first_of` integrates one site's survival function to the mean time of the first of many
(Eq. M11), and `site_orders` chooses how that is measured. `anywhere` turns an area into a number
of sites (Eq. M13). See "Many sites" in docs/extended-methods.md.
"""
