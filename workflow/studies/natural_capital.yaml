format: 1
title: Natural capital in Scottish agriculture
description: >-
  A renewable stock supplies an ecosystem service to farms, after Allan, Comerford and McGregor
  (2018). Each of their four shocks is solved with perfect foresight and with expectations that lag.
  The paper gives neither the regeneration rate nor the size of its fall, so both are assumed, and
  the paths can be compared with the paper's in direction only.
units: £ million

tables:
  accounts: accounts.csv
  asset: asset.csv
  parameters: parameters.csv

model:
  family: natural_capital
  base_year: 2014

scenarios:
  temporary_demand:
    title: Spending up 1% for a year
    shocks: [{parameter: spending, items: 1, scale: 1.01}]
  permanent_demand:
    title: Spending up 1% for good
    shocks: [{parameter: spending, scale: 1.01}]
  stock_loss:
    title: 10% of the stock lost
    shocks: [{parameter: stock_loss, items: 1, set: 0.1}]
  slower_regeneration:
    title: Regeneration 10% slower
    shocks: [{parameter: regeneration_rate, scale: 0.9}]

  temporary_demand_lagging:
    title: Spending up 1% for a year, lagging
    extends: temporary_demand
    shocks: &lagging [{parameter: lagging_expectations, set: 1}]
  permanent_demand_lagging:
    title: Spending up 1% for good, lagging
    extends: permanent_demand
    shocks: *lagging
  stock_loss_lagging:
    title: 10% of the stock lost, lagging
    extends: stock_loss
    shocks: *lagging
  slower_regeneration_lagging:
    title: Regeneration 10% slower, lagging
    extends: slower_regeneration
    shocks: *lagging

report:
  main_figure: stock_loss
  question: >-
    How do farms, and the natural stock that they draw on, respond to shocks to demand and to nature?
  indicators:
    stock: &real {unit: £ million at 2014 prices}
    service_flow: *real
    output: *real
    first_decade: *real
    long_run: *real
    asset_value: {unit: £ million}
    base_cost: {unit: £ million}
  figures:
    paths: null
    temporary_demand:
      title: A rise of 1% in spending on farm output, for one year
      scenarios: [temporary_demand, temporary_demand_lagging]
      labels: {temporary_demand: Perfect foresight, temporary_demand_lagging: Lagging expectations}
      kind: lines
      indicator: [stock, service_flow, output, output_price]
      panels: indicator
      share_axis: false
      x_label: Year (the shock comes in year 1)
    permanent_demand:
      title: A permanent rise of 1% in spending on farm output
      scenarios: [permanent_demand, permanent_demand_lagging]
      labels: {permanent_demand: Perfect foresight, permanent_demand_lagging: Lagging expectations}
      kind: lines
      indicator: [stock, service_flow, output, output_price]
      panels: indicator
      share_axis: false
      x_label: Year (the shock comes in year 1)
    stock_loss:
      title: A loss of 10% of the stock
      scenarios: [stock_loss, stock_loss_lagging]
      labels: {stock_loss: Perfect foresight, stock_loss_lagging: Lagging expectations}
      kind: lines
      indicator: [stock, service_flow, output, output_price]
      panels: indicator
      share_axis: false
      x_label: Year (the shock comes in year 1)
    slower_regeneration:
      title: A permanent fall of 10% in the regeneration rate
      scenarios: [slower_regeneration, slower_regeneration_lagging]
      labels: {slower_regeneration: Perfect foresight, slower_regeneration_lagging: Lagging expectations}
      kind: lines
      indicator: [stock, service_flow, output, output_price]
      panels: indicator
      share_axis: false
      x_label: Year (the shock comes in year 1)
