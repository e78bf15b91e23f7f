package patch

import "slices"

// Equal reports whether both patches have the same tables in force and the same values.
func (p *Patch) Equal(other *Patch) bool {
	return !slices.ContainsFunc(tables, func(t *Table) bool { return p.Has(t) != other.Has(t) }) &&
		!slices.ContainsFunc(params, func(param *Param) bool { return !p.Same(other, param) })
}
