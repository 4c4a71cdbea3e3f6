# IFPRI's standard model, version 1.01 (Löfgren, Harris and Robinson, 2002), with the closure and
# the elasticities of its TEST data. An account with the role value_added_tax taxes value added.
price_weights: ifpri
demand:
  system: les
  home_consumption: by_commodity
incomes:
  transfers_from: after_saving
closure:
  government: savings
  investment: fixed
  external: exchange_rate
  numeraire: cpi
  factors: {capital: specific}
  enterprises_adjust: true
elasticities:
  value_added: 0.8
  armington: 0.8
  transformation: 1.6
  output_aggregation: 6
  income: 1
  frisch: -2
