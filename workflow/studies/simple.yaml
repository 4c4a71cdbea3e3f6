format: 1
title: World crop prices, output and cropland to 2050
description: >-
  The SIMPLE model of Baldos and Hertel (2012) for seven regions, from 2017 to 2050, with oilseeds
  and other crops competing for land. Population follows FAOSTAT's projection. The growth of income,
  productivity and biofuel is assumed, so these are scenarios and not forecasts.
units: billion 2015 $

tables:
  regions: regions.csv
  crops: crops.csv
  elasticities: elasticities.csv
  growth: growth.csv

model:
  family: simple
  # The published regression makes the demand for crops rise with its price above $60,000 a head.
  income_ceiling: 55000

scenarios:
  population:
    title: Population
    shocks: [{parameter: years, items: population, set: 33, group: population}]
  income:
    title: Income
    shocks: [{parameter: years, items: income, set: 33, group: income}]
  productivity:
    title: Productivity
    shocks:
      - parameter: years
        items: &productivities [crop_productivity, livestock_productivity, processing_productivity]
        set: 33
        group: productivity
  biofuel:
    title: Biofuel
    shocks: [{parameter: years, items: biofuel, set: 33, group: biofuel}]
  all_drivers:
    title: All four
    extends: [population, income, productivity, biofuel]
    decompose: true
  all_drivers_gragg:
    title: All four, Gragg
    extends: all_drivers
    method: gragg
  slow_productivity:
    title: All four, productivity half as fast
    extends: all_drivers
    shocks: [{parameter: years, items: *productivities, scale: 0.5, group: productivity}]
  biodiesel:
    title: Oilseed fuel doubles
    shocks: [{parameter: biofuel, items: oilseeds, scale: 2}]

report:
  question: >-
    What will drive world crop prices, output and cropland to 2050?
  summary:
    - >-
      Each of the four drivers runs alone from 2017 to 2050, and then with the others. Every region
      keeps the growth in farm productivity that it had from 1961 to 2019. With one world market and
      no trade costs, farming then moves out of the regions that lag, Sub-Saharan Africa most, by
      more than is likely. Put more weight on the world totals than on the regions.
  labels:
    east_asia_pacific: East Asia and Pacific
    south_asia: South Asia
    europe_central_asia: Europe and Central Asia
    middle_east_north_africa: Middle East and North Africa
    sub_saharan_africa: Sub-Saharan Africa
    latin_america: Latin America and Caribbean
    north_america: North America
  indicators:
    crop_output: {unit: billion 2015 $}
    output_by_crop: {unit: billion 2015 $}
    crop_use: {unit: billion 2015 $}
    net_exports: {unit: billion 2015 $}
    nonland_inputs: {unit: billion 2015 $}
    cropland: {unit: million ha}
    area_by_crop: {unit: million ha}
    yield: {unit: thousand 2015 $ a hectare}
    population: {unit: million}
    income: {unit: 2015 $}
  tables:
    drivers_of_change:
      title: What each driver adds to the change from 2017 to 2050
      columns: shocks
      scenarios: all_drivers
      rows: [crop_price, crop_output, cropland]
  figures:
    drivers_of_cropland:
      title: What each driver adds to the change in cropland, 2017 to 2050
      kind: contributions
      indicator: cropland
      scenarios: all_drivers
    land_under_oilseeds:
      title: Land under oilseeds
      kind: bars
      scenarios: biodiesel
      indicator: area_by_crop
      items: "*/oilseeds"
    land_under_other_crops:
      title: Land under other crops
      kind: bars
      scenarios: biodiesel
      indicator: area_by_crop
      items: "*/other_crops"
