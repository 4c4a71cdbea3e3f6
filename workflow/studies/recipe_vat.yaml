extends: invented
title: VAT on food, for a lower standard rate
model:
  vat: {rate: 0.16, exempt: [food, fertiliser]}
scenarios:
  broad:
    title: Food pays VAT, and the rate falls
    shocks: [{parameter: vat_exempt, items: food, set: 0}]
    targets: [{indicator: budget, item: revenue, scale: 1, by: vat_standard_rate}]
    closure: {government: savings}
report:
  question: How far can the rate fall with revenue unchanged, and who pays?
  tables:
    answer:
      title: The same revenue from a broader base
      rows:
        - {indicator: vat_rate}
        - {indicator: budget, items: [vat, revenue], show: level}
        - {indicator: equivalent_variation_pct, items: [poorest_40, all]}
        - {indicator: poverty_headcount, item: all, label: Poverty rate, show: difference}
        - {indicator: nutrients, items: [calories, calories/poorest_40]}
  figures:
    answer: {kind: bars, title: Who gains and who loses, indicator: equivalent_variation_pct}
