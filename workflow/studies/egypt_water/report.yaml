question: What happens to growth, land and jobs if farms get less water?
published: published_outcomes
labels:
  all: Whole economy
  nonfarm_labor: Non-farm labour
findings:
  - {indicator: growth_rate, item: all, label: Yearly growth of GDP at factor cost}
  - {indicator: growth_rate, item: agriculture, label: Yearly growth of agriculture}
  - {indicator: unemployment, item: winter_land, label: Idle winter land}
  - {indicator: unemployment, item: summer_land, label: Idle summer land}
  - {indicator: resource_income_share, item: water, label: Water's share of land and water income}
tables:
  water_cuts:
    title: Growth and the use of factors as water is cut
    labels: {base: No cut}
    rows:
      - heading: Growth of real value added, 1997 to 2027 (percent a year)
      - {indicator: growth_rate, items: [all, agriculture], decimals: 2}
      - heading: Share left idle in 2027 (percent)
      - {indicator: unemployment, items: &slack [nonfarm_labor, summer_land, winter_land, water]}
      - heading: Share of land and water income in 2027 (percent)
      - {indicator: resource_income_share, items: [summer_land, winter_land, water]}
figures:
  unemployment:
    kind: sweep
    title: Unemployment of each factor in 2027
    indicator: unemployment
    items: *slack
    x: &cuts {base: 0, cut_10: 10, cut_20: 20, cut_30: 30, cut_40: 40, cut_50: 50, cut_60: 60}
    x_label: Cut in farm water by 2027 (percent)
    notes: After Figure 1 of Löfgren and Robinson.
  water_share:
    kind: sweep
    title: Water's share of land and water income in 2027
    indicator: resource_income_share
    item: water
    x: *cuts
    x_label: Cut in farm water by 2027 (percent)
    notes: After Figure 2 of Löfgren and Robinson.
  regimes:
    kind: lines
    title: When water turns scarce and land falls idle
    indicator: unemployment
    items: [summer_land, winter_land, water]
    scenarios: [base, cut_20, cut_40, cut_60]
    panels: scenario
