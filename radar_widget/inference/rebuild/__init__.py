"""The seeded simulations behind the tables.

Run ``python -m radar_widget.inference.rebuild``. Nothing else imports this package.
"""

SEED = 20_080_215
