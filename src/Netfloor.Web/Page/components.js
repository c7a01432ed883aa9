// Helpers for the network's components: nodes, links and risk groups. A component's id is its kind and its name, as
// in "node:paris". A parameter called "components" is a Map from each id to the component from api/v1/topology.

export const nodeId = name => `node:${name}`;
export const linkId = name => `link:${name}`;
export const groupId = name => `group:${name}`;

export const isLink = id => id.startsWith('link:');
export const isGroup = id => id.startsWith('group:');

/** Returns a component's id without its kind. */
export const getName = id => id.replace(/^\w+:/, '');

/** Builds the Map of components from the answer of api/v1/topology. */
export function indexComponents(topology) {
  return new Map([
    ...topology.nodes.map(node => [nodeId(node.name), node]),
    ...topology.links.map(link => [linkId(link.name), link]),
    ...topology.risk_groups.map(group => [groupId(group.name), group]),
  ]);
}

/** Returns the ids of the components that satisfy a condition. */
export function findIds(components, predicate) {
  return [...components.keys()].filter(id => predicate(components.get(id)));
}

/** Replaces each risk group in a list of ids by the nodes and links that belong to it. */
export function expandGroups(ids, components) {
  return ids.flatMap(id => {
    if (!isGroup(id)) {
      return [id];
    }
    const groupName = getName(id);
    return findIds(components, component => component.risk_groups?.includes(groupName));
  });
}

/** Returns the ids of the nodes that a pair connects. */
export function getPairEndIds(pair) {
  return [...pair.from, ...pair.to, ...(pair.among ?? [])].map(nodeId);
}
