package fft

// The inner loops of Single. Where vector kernels can run, they replace these.
var (
	deinterleave   = deinterleaveGo
	addInterleaved = addInterleavedGo
	mirror         = mirrorGo
	radix2         = radix2Go
	radix4         = radix4Go
)

// Below are the portable twins of the vector kernels. Each product is converted
// to float32, which keeps the compiler from fusing it into a sum that rounds otherwise.

func times(aRe, aIm, bRe, bIm float32) (re, im float32) {
	return float32(aRe*bRe) - float32(aIm*bIm), float32(aRe*bIm) + float32(aIm*bRe)
}

func deinterleaveGo(even, odd, samples, window []float32) {
	for i := range even {
		even[i], odd[i] = samples[2*i]*window[2*i], samples[2*i+1]*window[2*i+1]
	}
}

func addInterleavedGo(even, odd, sum, window []float32) {
	for i := range even {
		sum[2*i] += float32(even[i] * window[2*i])
		sum[2*i+1] += float32(odd[i] * window[2*i+1])
	}
}

// mirrorGo sets out[k] to in[k]·direct[k] + conj(in[n-k])·mirrored[k], where out has n numbers.
func mirrorGo(out, in, direct, mirrored Split) {
	n := len(out.Re)
	for k := range n {
		aRe, aIm := times(in.Re[k], in.Im[k], direct.Re[k], direct.Im[k])
		bRe, bIm := times(in.Re[n-k], -in.Im[n-k], mirrored.Re[k], mirrored.Im[k])
		out.Re[k], out.Im[k] = aRe+bRe, aIm+bIm
	}
}

func radix2Go(first, second []float32) {
	for i, a := range first {
		first[i], second[i] = a+second[i], a-second[i]
	}
}

// radix4Go is pass for split numbers.
func radix4Go(out, in Split, twiddles []float32, run int) {
	quarter := len(in.Re) / 4
	for a := range quarter {
		b, c, d := a+quarter, a+2*quarter, a+3*quarter
		sumRe, sumIm, differenceRe, differenceIm := in.Re[a]+in.Re[c], in.Im[a]+in.Im[c], in.Re[a]-in.Re[c], in.Im[a]-in.Im[c]
		otherSumRe, otherSumIm, turnedRe, turnedIm := in.Re[b]+in.Re[d], in.Im[b]+in.Im[d], in.Im[b]-in.Im[d], in.Re[d]-in.Re[b]
		to, w := a+3*(a&^(run-1)), (*[5*lanes + 1]float32)(twiddles[6*(a&^(lanes-1))+a%lanes:])
		out.Re[to], out.Im[to] = sumRe+otherSumRe, sumIm+otherSumIm
		out.Re[to+run], out.Im[to+run] = times(differenceRe+turnedRe, differenceIm+turnedIm, w[0], w[lanes])
		out.Re[to+2*run], out.Im[to+2*run] = times(sumRe-otherSumRe, sumIm-otherSumIm, w[2*lanes], w[3*lanes])
		out.Re[to+3*run], out.Im[to+3*run] = times(differenceRe-turnedRe, differenceIm-turnedIm, w[4*lanes], w[5*lanes])
	}
}
