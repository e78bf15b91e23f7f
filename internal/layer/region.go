package layer

import "math"

// RegionPan is a region's place for granular.Layout.Pan. It sees the grid as a
// stage from left to right or, among surrounding speakers, as a plan of the
// room with its top at the front.
func RegionPan(region, cols, rows int, surrounds bool) float64 {
	right := float64(2*(region%cols)+1)/float64(cols) - 1
	if !surrounds {
		return right
	}
	front := 1 - float64(2*(region/cols)+1)/float64(rows)
	return math.Atan2(right, front) / math.Pi
}
