# Tables 5, 7 and A1 to A4 follow the layout of Löfgren and El-Said (1999).
question: Who gains and who loses if food subsidies are targeted, ended or replaced by cash?
published: published_results

scenarios:
  sim1: 1. Target oil and sugar subsidy, cut tax
  sim2: 2. Target all food subsidies, cut tax
  sim3: 3. End oil and sugar subsidy, cut tax
  sim4: 4. End all food subsidies, cut tax
  sim5: 5. End all food subsidies, pay the needy
  sim6: 6. Maize in flour, cut tax
  sim7: 7. Maize in flour, less leakage, cut tax
  sim8: 8. As 7, with higher maize yield
  sim9: 9. End leakage, pay the needy

indicators:
  real_consumption: {label: Real consumption per head, unit: LE, items: {all: Average household}}
  equivalent_variation: {unit: million LE, decimals: 1, items: &everyone {all: All households}}
  equivalent_variation_pct: {items: *everyone}
  budget: {label: Government budget, unit: million LE}
  trade: {label: Foreign trade, unit: million $}
  output: {label: Real production, unit: million LE}
  crop_area: {label: Crop area, unit: million feddans}

labels:
  rural: Rural households
  urban: Urban households
  needy: Needy households
  nonneedy: Nonneedy households
  food_subsidies: Food subsidies
  bread_flour_subsidies: Bread and flour subsidies
  oil_sugar_subsidies: Oil and sugar subsidies
  income_tax: Income tax revenue
  cash_transfers: Cash transfers to the needy
  food_net_imports: Net imports of food and farm goods
  wheat_flour_imports: Wheat and flour imports
  animal: Animal agriculture
  unsubsidized_bread: Nonsubsidized bread
  unsubsidized_flour: Nonsubsidized flour
  other_food: Other processed food

findings:
  - {indicator: real_consumption, item: needy, label: Consumption of the needy}
  - {indicator: real_consumption, item: nonneedy, label: Consumption of the nonneedy}
  - {indicator: budget, item: food_subsidies, label: Spending on food subsidies}
  - {indicator: trade, item: wheat_flour_imports, label: Wheat and flour imports}
  - {indicator: equivalent_variation, item: all, label: "Equivalent variation, all households"}

tables:
  table_5:
    title: "Table 5. Targeting or eliminating food subsidies"
    scenarios: [sim1, sim2, sim3, sim4, sim5]
    show: change
    decimals: 1
    labels: &quintiles
      {rural_1: "1", rural_2: "2", rural_3: "3", rural_4: "4", rural_5: "5",
       urban_1: "1", urban_2: "2", urban_3: "3", urban_4: "4", urban_5: "5"}
    rows:
      - &consumption {heading: Real household consumption per head (LE at 1996–97 prices)}
      - &rural {indicator: real_consumption, item: rural, label: Rural households (by quintile)}
      - &rural_quintiles {indicator: real_consumption, items: "rural_*", indent: 1}
      - &urban {indicator: real_consumption, item: urban, label: Urban households (by quintile)}
      - &urban_quintiles {indicator: real_consumption, items: "urban_*", indent: 1}
      - &by_need {indicator: real_consumption, items: [needy, nonneedy]}
      - &average {indicator: real_consumption, item: all, label: Average household}
      - &budget {heading: Government budget items (million LE at 1996–97 prices)}
      - &food {indicator: budget, item: food_subsidies, label: Spending on food subsidies}
      - &bread {indicator: budget, item: bread_flour_subsidies, label: Bread and flour, indent: 1}
      - &oil {indicator: budget, item: oil_sugar_subsidies, label: Oil and sugar, indent: 1}
      - &tax {indicator: budget, item: income_tax}
      - &cash {indicator: budget, item: cash_transfers, show: level, mark: a, blank_zeros: true}
      - &trade {heading: Food and agriculture trade (million $)}
      - &net {indicator: trade, item: food_net_imports, label: Net imports}
      - &wheat {indicator: trade, item: wheat_flour_imports, label: Wheat and flour imports}
      - &rate {indicator: exchange_rate, item: all, label: "Exchange rate (LE per dollar, base = 1)"}
    notes: &notes
      - ^a In million LE in all columns.
      - Quintile 1 is the poorest. The needy are quintiles 1 and 2 of each region.

  table_7:
    title: "Table 7. Introducing wheat-maize flour and cutting leakage"
    scenarios: [sim6, sim7, sim8, sim9]
    show: change
    decimals: 1
    labels: *quintiles
    rows:
      [*consumption, *rural, *rural_quintiles, *urban, *urban_quintiles, *by_need, *average,
       *budget, *food, *bread, *oil, *tax, *cash, *trade, *net, *wheat, *rate,
       {indicator: crop_yield, item: maize, label: Maize yield (base = 1)},
       {indicator: crop_area, item: maize, label: Maize area (million feddans)}]
    notes: *notes

  table_a1:
    title: "Table A1. Structure of household factor incomes in the SAM for 1996–97"
    columns: items
    groups:
      Rural households: [rural_1, rural_2, rural_3, rural_4, rural_5]
      Urban households: [urban_1, urban_2, urban_3, urban_4, urban_5]
    labels: *quintiles
    show: base
    decimals: 1
    rows:
      - {indicator: income_source, item: "{column}/labor", label: Labor}
      - {indicator: income_source, item: "{column}/agriculture_labor", label: Agriculture, indent: 1}
      - {indicator: income_source, item: "{column}/nonagriculture_labor", label: Nonagriculture, indent: 1}
      - {indicator: income_source, item: "{column}/capital", label: Capital}
      - {indicator: income_source, item: "{column}/agriculture_capital", label: Agriculture, indent: 1}
      - {indicator: income_source, item: "{column}/nonagriculture_capital", label: Nonagriculture, indent: 1}
      - {indicator: income_source, item: "{column}/land", label: Land}
      - {indicator: income_source, item: "{column}/total", label: Total, bold: true}
    notes: From our reconstruction of the SAM. Quintile 1 is the poorest.

  table_a2:
    title: "Table A2. Distribution of factor incomes"
    unit: percent of total factor income
    show: change
    decimals: 1
    rows:
      - {indicator: factor_share, item: agriculture, label: Agriculture}
      - {indicator: factor_share, item: agriculture_labor, label: Labor, indent: 1}
      - {indicator: factor_share, item: agriculture_land_capital, label: Land and capital, indent: 1}
      - {indicator: factor_share, item: nonagriculture, label: Nonagriculture}
      - {indicator: factor_share, item: nonagriculture_labor, label: Labor, indent: 1}
      - {indicator: factor_share, item: nonagriculture_capital, label: Capital, indent: 1}
      - {indicator: factor_share, item: total, label: Total, bold: true}

  table_a3:
    title: "Table A3. Foreign trade"
    unit: million $ at 1996–97 prices
    show: change
    decimals: 1
    rows:
      - heading: Food and agriculture
      - {indicator: trade, item: food_net_imports, label: Net imports}
      - {indicator: trade, item: food_imports, label: Imports}
      - {indicator: trade, item: wheat_flour_imports, label: Wheat and flour, indent: 1}
      - {indicator: trade, item: food_exports, label: Exports}
      - heading: Other goods and services
      - {indicator: trade, item: other_net_imports, label: Net imports}
      - {indicator: trade, item: other_imports, label: Imports}
      - {indicator: trade, item: other_exports, label: Exports}
    notes: The trade deficit is the same in every simulation.

  table_a4:
    title: "Table A4. Real production"
    scale: 0.001
    unit: billion LE at 1996–97 prices
    show: change
    decimals: 1
    rows:
      - indicator: output
        items:
          [wheat, legumes, long_berseem, short_berseem, winter_vegetables, other_winter_crops,
           cotton, rice, maize, summer_vegetables, other_summer_crops, fruits, sugarcane, animal,
           petroleum, subsidized_bread, unsubsidized_bread, subsidized_flour, unsubsidized_flour,
           other_food, cotton_ginning, textiles, other_industry, electricity, construction,
           government_services, transportation, other_services]

  equivalent_variation:
    title: Equivalent variation by household
    show: level
    base: false
    rows:
      - heading: In money (million LE a year)
      - {indicator: equivalent_variation}
      - heading: Relative to base consumption (percent)
      - {indicator: equivalent_variation_pct}
    notes:
      - The change in income, at base prices, that a household would value as much as the reform.

  # The tables above already hold these general ones.
  output: null
  trade: null

figures:
  welfare: null
  gains_and_losses:
    kind: bars
    title: Gains and losses in real consumption per head, by household
    indicator: real_consumption
    items: ["rural_*", "urban_*"]
    panels: scenario
    notes: Quintile 1 is the poorest. All panels have the same scale.

  needy_and_nonneedy:
    kind: bars
    title: Real consumption of needy and nonneedy households
    indicator: real_consumption
    items: [needy, nonneedy]
    across: scenario
    notes: The needy are the poorest two fifths of rural and of urban households.
