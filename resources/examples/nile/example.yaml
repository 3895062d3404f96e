title: The Nile, 1871 to 1970
blurb: A century of real annual flows, and the level beneath them. Watch it drop around 1899.
order: 10
data:
  file: nile.csv
  time: year
comparisons:
  - title: Filter against smoother
    note: The smoother also uses later years, so its band is narrower and it does not lag the drop.
    view: states
    runs:
      - { label: smoother, method: kalman, options: { smooth: true } }
      - { label: filter, method: kalman }
