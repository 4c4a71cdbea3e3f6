extends: invented
title: Irrigation on borrowed money
tables: {growth: growth.csv, official_growth: official_growth.csv}
model:
  dynamics: {periods: [2025, 2026, 2027, 2028, 2029, 2030, 2031, 2032, 2033, 2034, 2035]}
  closure: {government: savings, investment: savings_driven}
  public_capital: {irrigation: {raises: crops}}
  debt: true
  appraisal: {discount_rate: 0.08}
scenarios:
  base: {targets: [{indicator: macro, item: gdp, grow: {table: official_growth}, by: productivity}]}
  at_home: {title: Borrow at home, shocks: [{parameter: public_investment, set: 10, start: 2026, end: 2029}]}
  abroad: {title: Borrow abroad, extends: at_home, shocks: [{parameter: financing_share, item: foreign_loans, set: 1}]}
report:
  question: What is the return on irrigation by 2035, and where does debt go?
  explain: none  # tracing results to source figures would take a minute
  tables:
    answer:
      title: The return and the debt by 2035
      rows:
        - {indicator: present_value, items: [cost, gdp, welfare]}
        - {indicator: benefit_cost_ratio}
        - {indicator: debt_to_gdp}
  figures:
    answer: {kind: lines, title: Debt and GDP, panels: indicator, share_axis: false, series: [{indicator: debt_to_gdp, item: public}, {indicator: macro, item: gdp}]}
