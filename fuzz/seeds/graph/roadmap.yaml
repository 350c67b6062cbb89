roadmap:
  undirected: true
  allow_wait_actions: true
  vertices: {A: [0, 0], B: [1, 0], C: [1, 1]}
  edges: [[A, B], [B, C]]
agents:
  - {name: a, start: A, goal: C}
