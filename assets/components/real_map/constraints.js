// How each constraint is counted while a plan is being painted. A new constraint needs one entry in `MEASURES`.
//
// Python says which constraints apply, what they are called and what their limits are. Each measure here must agree
// with the `measure` of its `Constraint` in gerry/model/rules.py, which tests/javascript/ checks.

// A county that lies in n districts is split n - 1 times.
function countCountySplits(plan, { counties }) {
  const districtsByCounty = new Map();
  plan.forEach((district, unit) => {
    if (!district) {
      return;
    }
    const county = counties[unit];
    if (!districtsByCounty.has(county)) {
      districtsByCounty.set(county, new Set());
    }
    districtsByCounty.get(county).add(district);
  });
  let splits = 0;
  for (const districts of districtsByCounty.values()) {
    splits += districts.size - 1;
  }
  return splits;
}

// The pairs of neighbours that are both painted, and lie in different districts.
function countCutEdges(plan, { edges }) {
  let cut = 0;
  for (let i = 0; i < edges.length; i += 2) {
    const one = plan[edges[i]];
    const other = plan[edges[i + 1]];
    if (one && other && one !== other) {
      cut += 1;
    }
  }
  return cut;
}

// By `Constraint.key`. A measure takes each unit's district, where 0 is none, and all that Python has sent about the
// units: `people`, `votes` and `counties` by unit, and `edges`, which lists the two units of each edge in turn.
export const MEASURES = {
  county_splits: countCountySplits,
  cut_edges: countCutEdges,
};

// Each of Python's `constraints`, with how many were `found` in this plan.
export function measureConstraints(constraints, plan, units) {
  return constraints.map((constraint) => ({ ...constraint, found: MEASURES[constraint.key](plan, units) }));
}
