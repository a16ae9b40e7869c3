# Réglages du site, près de la tour
eta: 0.015
theta: 0.25
users: 1200
p1: false
p2: 3
model: paper
group: radio
primary:
  t_pac: 62.5
  t_int: 2500
metrics:
  listen: 127.0.0.1:9493
log:
  level: warn
  summary: 90s
radios:
  wlan0.1:
    theta: 0.05
  Café:
    sensing:
      miss: 0.001
