# Five idle nodes. Use scripts/cluster, which builds their image first.
version: "2.4"

x-node: &node
  image: ${SOP_NODE_IMAGE:-sop-node}
  init: true # reaps the servers that a test kills
  cap_add: [NET_ADMIN] # partitions are iptables rules inside each node
  networks: [cluster]
  # Five servers syncing to one disk would measure that disk. No test cuts the power.
  tmpfs: [/var/lib/sop]

services:
  n1: {<<: *node, hostname: n1}
  n2: {<<: *node, hostname: n2}
  n3: {<<: *node, hostname: n3}
  n4: {<<: *node, hostname: n4}
  n5: {<<: *node, hostname: n5}

networks:
  cluster:
    internal: true # only this host reaches the nodes, and they reach nothing else
