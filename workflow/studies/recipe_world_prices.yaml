extends: invented
title: World prices of fertiliser, fuel and wheat jump
scenarios:
  jump:
    title: All three prices rise
    decompose: true
    shocks:
      - {parameter: world_import_price, items: fertiliser, scale: 2.0, group: Fertiliser}
      - {parameter: world_import_price, items: fuel, scale: 1.4, group: Fuel}
      - {parameter: world_import_price, items: wheat, scale: 1.5, group: Wheat}
report:
  question: What does each price do to jobs, agri-food GDP, poverty and diets?
  tables:
    answer:
      title: The part of each price
      columns: shocks
      rows:
        - {indicator: jobs, item: all, label: Jobs}
        - {indicator: agrifood_gdp}
        - {indicator: poverty_headcount, item: all, label: Poverty rate, show: difference}
        - {indicator: nutrients, items: [calories, calories/poorest_40, protein]}
  figures:
    answer: {kind: contributions, title: The part of each price, series: [
      {indicator: jobs, item: all, label: Jobs}, {indicator: agrifood_gdp, item: all, label: Agri-food GDP},
      {indicator: poverty_headcount, item: all, label: Poverty rate}, {indicator: nutrients, item: calories}]}
