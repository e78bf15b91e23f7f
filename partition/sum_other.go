//go:build !amd64 && !arm64

package partition

func (r *reading) sum(a *area) sums { return r.weights.sumGo(a) }
