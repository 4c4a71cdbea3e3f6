format: 1
title: A food network under drought (illustrative)
description: >-
  Farmers, herders, distributors, stores and a power grid in an imaginary country of six regions and
  seven zones, over eight years of two seasons. Every figure is assumed: the study shows how the
  model works, and says nothing about any real place.
units: thousand $

tables:
  places: places.csv
  crops: crops.csv
  livestock: livestock.csv
  roads: roads.csv
  stores: stores.csv
  demand: demand.csv
  power: power.csv
  discount_rate: discount_rate.csv

model:
  family: food_network
  years: 2025..2032
  seasons: [main, short]
  regions: [north, centre, west, east, south, coast]
  zones: [highlands, midlands, lakes, drylands, rangelands, valley, plains]
  foods: [maize, wheat, beans, milk, beef]
  groups:
    drought_belt: [highlands, midlands, drylands, rangelands]
  fallow_years: 3
  rotation_years: 3

scenarios:
  drought_foreseen:
    title: Drought, foreseen
    shocks:
      - parameter: climate_factor
        items: &drought {zone: drought_belt, year: 2028}
        scale: 0.6
        group: drought
      - {parameter: milk_yield, items: *drought, scale: 0.8, group: drought}
  drought_surprise:
    title: Drought, by surprise
    extends: drought_foreseen
    options: {notice: 0}  # a rolling plan; the news comes after the crops are sown
  closed_road:
    title: West road closed, 2027 to 2029
    shocks:
      - parameter: road_capacity
        items: {from: [west, centre], to: [west, centre], year: 2027..2029}
        set: 0
  more_storage:
    title: Storage doubled
    shocks:
      - {parameter: store_capacity, scale: 2, group: storage}
  drought_more_storage:
    title: Drought, foreseen, storage doubled
    extends: [drought_foreseen, more_storage]

# The weights in `places` must add to one, so they are not drawn.
uncertainty: {reliability: {assumed: 0.05}, hold: [places], draws: 200}

report:
  question: >-
    Who bears a drought or a closed road, and how far do foresight and storage help?
  indicators:
    national_price: {unit: $/t, decimals: 0}
    price: {unit: $/t, decimals: 0}
    wholesale_price: {unit: $/t, decimals: 0}
    congestion_rent: {unit: $/t}
    consumption: {unit: thousand t}
    production: {unit: thousand t}
    stock: {unit: thousand t}
    area: {unit: thousand ha}
    herd: {unit: thousand head, decimals: 0}
    slaughter: {unit: thousand head, decimals: 0}
    generation: {unit: GWh, decimals: 0}
    power_price: {unit: $/MWh}
    flow: {unit: thousand t}
    power_flow: {unit: GWh}
    present_value: {unit: thousand $, decimals: 0}
  tables:
    drought_year:
      title: Prices and consumption in 2028
      period: 2028
      rows: [national_price, consumption]
    roads:
      title: Worth of room for one more tonne on each road (from, to) in 2028
      period: 2028
      rows: congestion_rent
  figures:
    flows:
      kind: network
      title: Maize carried by road in 2028, and its wholesale price
      indicator: flow
      items: "*/*/maize"
      show: level
      period: 2028
      scenarios: [base, drought_foreseen, drought_surprise, closed_road]
      nodes: {color: {indicator: wholesale_price, items: "*/maize"}}
    foresight:
      kind: lines
      title: Foresight spreads a drought's effect on maize over the years before it
      indicator: [national_price, stock, area]
      item: maize
      scenarios: [base, drought_foreseen, drought_surprise, drought_more_storage]
      panels: indicator
      show: level
    power_flows: {kind: network, title: Power sent in 2032, indicator: power_flow, show: level, scenarios: base}
