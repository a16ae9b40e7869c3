# Every key of the first format. Never edit this file: every later release must read it.
eta: 1.5%
theta: 0.25
users: 12
initial_users: 7
p1: false
p2: 3
model: paper
q: 0.01
r: 0.2
group: radio
runtime_dir: /run/site
state_dir: /var/lib/site
primary:
  t_pac: 62.5
  t_int: 2500
sensing:
  miss: 0.001
metrics:
  listen: 9493
log:
  level: warn
  summary: 90s
radios:
  wlan0.1:
    eta: 0.03
    theta: 0.05
    users: auto
    initial_users: 4
    p1: true
    p2: off
    model: exact
    q: auto
    r: auto
    primary: {t_pac: 20, t_int: auto}
    sensing: {miss: 0}
