base: {title: No cut}
cut_10:
  title: Water −10%
  shocks: [{parameter: resource_supply, items: water, scale: 0.9, start: 1997, full: 2027}]
cut_20:
  title: Water −20%
  shocks: [{parameter: resource_supply, items: water, scale: 0.8, start: 1997, full: 2027}]
cut_30:
  title: Water −30%
  shocks: [{parameter: resource_supply, items: water, scale: 0.7, start: 1997, full: 2027}]
cut_40:
  title: Water −40%
  shocks: [{parameter: resource_supply, items: water, scale: 0.6, start: 1997, full: 2027}]
cut_50:
  title: Water −50%
  shocks: [{parameter: resource_supply, items: water, scale: 0.5, start: 1997, full: 2027}]
cut_60:
  title: Water −60%
  shocks: [{parameter: resource_supply, items: water, scale: 0.4, start: 1997, full: 2027}]
