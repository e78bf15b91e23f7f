package patch

import "slices"

// Equal reports whether both patches have the same tables in force and the same values.
func (p *Patch) Equal(other *Patch) bool {
	differs := func(param *Param) bool { return !p.Same(other, param) }
	return !slices.ContainsFunc(params, differs) && p.SameNamedTables(other) &&
		!slices.ContainsFunc(p.Tables(), func(t *Table) bool { return p.Has(t) != other.Has(t) || slices.ContainsFunc(t.own, differs) })
}
