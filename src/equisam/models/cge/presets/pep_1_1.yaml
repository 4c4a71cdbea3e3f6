# PEP-1-1, version 2.1 (Decaluwé, Lemelin, Robichaud and Maisonnave), with the closure and the
# elasticities of its own example. Accounts with the roles factor_tax and export complete it.
production:
  nests:
    all:
      top: [value_added, intermediate]
      value_added: [labor, capital]
      labor: labor
      capital: other_factors
      intermediate: other_commodities
trade:
  exports_by_industry: true
  margins_on: home_sales
demand:
  system: les
taxes:
  on_top: [activity_tax, export_tax]
  enterprise_base: factor_income
incomes:
  paid_abroad: shares
  foreign_transfers: real
  paid_to_government: before_tax
closure:
  government: savings
  investment: savings_driven
  external: exchange_rate
  numeraire: exchange_rate
  government_consumption: nominal
  government_demand: value_shares
  investment_demand: value_shares
elasticities:
  value_added: 1.5
  labor: 0.8
  capital: 0.8
  product_transformation: 2
  armington: 2
  transformation: 2
  export_demand: 2
  income: 1
  frisch: -1.5
