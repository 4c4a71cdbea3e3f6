format: 1
title: Food subsidy reform in Egypt, fitted to the paper
description: >-
  The study `egypt`, with its assumed inputs fitted to the results of simulations 1 to 5 in Löfgren
  and El-Said (1999). Agreement with those is no test of the model. Simulations 6 to 9 are held out.
extends: egypt

tables:
  lint_exports: lint_exports.csv
  cross_elasticities: cross_elasticities.csv  # from bread and flour to each food, and to the rest

# In Table A4 cotton and its ginning fall by the same 8% in three different simulations. That is
# what an export at a fixed world price does: it stops, and can fall no further.
sam:
  assemble:
    groups:
      other_goods_and_services:
        [c_petroleum, c_textiles, c_cotton_ginning, c_other_industry, c_transportation,
         c_other_services]
    define:
      lint: lint_exports * national_accounts[exchange_rate]
    flows:
      exports of lint: {from: rest_of_world, to: c_cotton_ginning, amount: lint}
      less the lint that was counted with textiles:
        {from: rest_of_world, to: c_textiles, amount: 0 - lint}
model:
  trade:
    perfect_exports: [c_rice, c_petroleum, c_cotton_ginning]

scenarios: egypt/scenarios.yaml
report: egypt/report.yaml
uncertainty: {hold: [resource_use, resource_supply]}  # as in egypt.yaml

fit:
  to: the results of simulations 1 to 5 in Löfgren and El-Said (1999)
  observed:
    households:
      file: published_results.csv
      where: {scenario: &fitted [sim1, sim2, sim3, sim4, sim5], indicator: real_consumption}
      standard_error: 0.05
    budget and exchange rate:  # Table 5's rows on trade are in the appendix too
      file: published_results.csv
      where: {scenario: *fitted, indicator: [budget, exchange_rate], unit: percent}
      standard_error: 0.15
      relative_error: 0.1
    factor shares, trade and output:
      file: appendix_results.csv
      where: {scenario: *fitted}
      standard_error: 0.15
      relative_error: 0.1
  held_out:
    households:
      file: published_results.csv
      where: {scenario: &unseen [sim6, sim7, sim8, sim9], indicator: real_consumption}
    budget, trade and exchange rate:
      file: published_results.csv
      where: {scenario: *unseen, indicator: [budget, trade, exchange_rate], unit: percent}
  prior_weight: [1, 3, 10, 30]  # never less than the stated errors give
  rounds: 2
