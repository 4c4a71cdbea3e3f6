extends: invented
title: A rice quota, a maize export ban and a maize price floor
model:
  quotas:
    rice: {imports: rice, rent_to: enterprises}
    maize: {exports: maize, rent_to: enterprises}
  trade: {perfect_exports: maize}  # grain is the same at home and abroad
  public_stocks: {goods: maize, storage_cost: 0.15, storage_service: transport}
scenarios:
  quota: {title: Rice imports halved, shocks: [{parameter: quota, items: rice, set: 0.5}]}
  ban: {title: Maize exports banned, shocks: [{parameter: quota, items: maize, set: 0}]}
  floor: {title: Maize price held 5% higher, shocks: [{parameter: price_floor, set: 1.05}]}
report:
  question: Who gets the rent, and what does each control cost?
  tables:
    answer:
      title: Rents, costs and who bears them
      rows:
        - {indicator: consumer_price, items: ["*rice", "*maiz*"]}
        - {indicator: rent_received, label: Rent of the licence holders}
        - {indicator: policy_cost, items: [public_purchases, storage, net]}
        - {indicator: equivalent_variation, items: [poorest_40, all]}
        - {indicator: poverty_headcount, item: all, label: Poverty rate, show: difference}
  figures:
    answer: {kind: bars, title: Who gains and who loses, indicator: equivalent_variation_pct, panels: scenario}
