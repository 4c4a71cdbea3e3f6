format: 1
title: An invented farm economy
description: >-
  A made-up country of 20 million people in 2025, which imports wheat, rice, fertiliser and fuel, and
  exports maize and other crops. A language model supplied every figure, so none says anything of a
  real place. The studies recipe_* extend this one.
units: billion crowns

tables:
  flows: flows.csv
  elasticities: elasticities.csv
  employment: employment.csv
  unemployment: unemployment.csv
  nutrients: nutrients.csv
  food_prices: food_prices.csv
  debt: debt.csv
  public_capital: public_capital.csv

sam:
  assemble:
    accounts:
      activity: [a_rice, a_maize, a_wheat, a_other_crops, a_livestock, a_processed_food, a_fertiliser,
                 a_manufactures, a_construction, a_trade, a_food_service, a_services]
      commodity: [c_rice, c_maize, c_wheat, c_other_crops, c_livestock, c_processed_food, c_fertiliser,
                  c_fuel, c_manufactures, c_construction, c_trade, c_food_service, c_services, margins]
      factor: [unskilled, skilled, land, capital]
      institution: [firms, quintile_1, quintile_2, quintile_3, quintile_4, quintile_5, government,
                    income_tax, sales_tax, tariffs, savings, world]
    flows:
      all flows: {from: payer, to: receiver, amount: flows}

survey:
  file: survey.csv
  id: household
  weight: weight
  size: members
  amounts: per_household
  items: {rice: c_rice, maize: c_maize, wheat: c_wheat, other_crops: c_other_crops, livestock: c_livestock,
          processed_food: c_processed_food, meals_out: c_food_service, fuel: c_fuel, other: rest}
  incomes: {unskilled_pay: unskilled, skilled_pay: skilled, land_income: land, business_income: firms,
            transfers: [government, world]}
  quantiles: 5
  group_names: "quintile_{quantile}"
  poverty_line: 20000

model:
  family: cge
  accounts:
    activity: "a_*"
    commodity: "c_*"
    margin: margins
    labor: [unskilled, skilled]
    land: land
    capital: capital
    enterprise: firms
    household: "quintile_*"
    government: government
    direct_tax: income_tax
    sales_tax: sales_tax
    import_tax: tariffs
    savings_investment: savings
    rest_of_world: world
  groups:  # the recipes name only these, so they run on any study that has the same groups
    rice: c_rice
    maize: c_maize
    wheat: c_wheat
    fertiliser: c_fertiliser
    fuel: c_fuel
    cereals: [c_rice, c_maize, c_wheat]
    food: [cereals, c_other_crops, c_livestock, c_processed_food]
    crops: [a_rice, a_maize, a_wheat, a_other_crops]
    agriculture: [crops, a_livestock]
    transport: c_trade
    poorest_40: [quintile_1, quintile_2]
  production:
    nests:
      crops:  # fertiliser can make up for land
        top: [value_added, other_commodities]
        value_added: [soil, other_factors]
        soil: [land, fertiliser]
  closure:
    government: direct_tax
    investment: fixed
    factors: {unskilled: wage_floor, capital: specific}
  jobs: true
  agrifood: {farming: agriculture, processing: a_processed_food, trade: a_trade, food_service: a_food_service}
  diets: {money: 1.0e+9}

scenarios:
  drought:
    title: Crop yields fall by a tenth
    shocks: [{parameter: productivity, items: crops, scale: 0.9}]

report:
  question: What does a drought do to jobs, poverty and diets?
  labels: {poorest_40: Poorest 40%, quintile_1: Quintile 1 (poorest), quintile_5: Quintile 5 (richest),
           calories: Calories (kcal), protein: Protein (g)}
  indicators:
    jobs: {unit: thousands}
    jobs_by_skill: {unit: thousands}
    agrifood_jobs: {unit: thousands}
