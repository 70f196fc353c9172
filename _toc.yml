format: jb-book
root: index
parts:
  - caption: The method
    numbered: 1
    chapters:
      - file: 01_derivation
      - file: 02_calibration
      - file: 03_instability
      - file: 04_regularization
      - file: 05_methods
      - file: 06_groups
      - file: 07_trajectories
      - file: 08_proxy
  - caption: Beyond the paper
    numbered: 1
    chapters:
      - file: 09_precision
      - file: 10_group_size
      - file: 11_forecasts
  - caption: The paper and this book
    chapters:
      - file: notation
      - file: differences
      - file: replication
      - file: bibliography
      - file: record
  - caption: Manual
    chapters:
      - file: own-prices
      - file: manual/command-line
      - file: manual/parameters
      - file: manual/reading
      - file: manual/download
      - file: manual/api
      - file: manual/performance
      - file: instructors
      - file: contributing
