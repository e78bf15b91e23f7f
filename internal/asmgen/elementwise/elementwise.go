// Package elementwise writes AVX2 loops over slices of float32 as expressions.
// It never fuses a product into a sum, so a Go twin can give the same bits.
package elementwise

import (
	"fmt"
	"math"
	"strings"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // avo reads as assembly only this way
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // as above
	"github.com/mmcloughlin/avo/reg"
)

// The size of a vector.
const (
	Lanes = 8
	Bytes = 4 * Lanes
)

// Vector is a register of Lanes values.
type Vector = reg.VecVirtual

// Complex is a vector of complex numbers.
type Complex struct{ Re, Im Vector }

// Loop is a function that goes once through its first slice, a vector at a time.
type Loop struct {
	// Index counts values up to Count, which is a positive multiple of Lanes.
	Index, Count reg.Register
	bases        map[string]reg.Register
}

// Declare begins the function nameAVX2, whose parameters are some slices and then any others.
func Declare(name, slices, others string) *Loop {
	TEXT(name+"AVX2", NOSPLIT, fmt.Sprintf("func(%s []float32, %s)", slices, others))
	Pragma("noescape")
	names := strings.Split(slices, ", ")
	l := &Loop{Index: GP64(), Count: Load(Param(names[0]).Len(), GP64()), bases: map[string]reg.Register{}}
	for _, slice := range names {
		l.bases[slice] = Load(Param(slice).Base(), GP64())
	}
	return l
}

// Each repeats body for every vector, and ends the function.
func (l *Loop) Each(body func()) {
	XORQ(l.Index, l.Index)
	Label("next")
	body()
	ADDQ(U8(Lanes), l.Index)
	CMPQ(l.Index, l.Count)
	JLT(LabelRef("next"))
	VZEROUPPER()
	RET()
}

// Base is the register that points to a slice.
func (l *Loop) Base(slice string) reg.Register { return l.bases[slice] }

// At is the present vector of a slice.
func (l *Loop) At(slice string) Mem { return l.AtIndex(slice, l.Index) }

// AtIndex is the vector that begins at another index.
func (l *Loop) AtIndex(slice string, index reg.Register) Mem {
	return Mem{Base: l.bases[slice], Index: index, Scale: 4}
}

// ReadComplex loads the present vectors of the slices nameRe and nameIm.
func (l *Loop) ReadComplex(name string) Complex {
	return Complex{Read(l.At(name + "Re")), Read(l.At(name + "Im"))}
}

// WriteComplex stores what ReadComplex would load.
func (l *Loop) WriteComplex(name string, z Complex) {
	VMOVUPS(z.Re, l.At(name+"Re"))
	VMOVUPS(z.Im, l.At(name+"Im"))
}

// Read loads a vector.
func Read(from Mem) Vector { return Apply1(VMOVUPS, from) }

// Filled fills a vector with one value.
func Filled(value float32) Vector {
	bits, x := GP32(), XMM()
	MOVL(U32(math.Float32bits(value)), bits)
	VMOVD(bits, x)
	return Apply1(VBROADCASTSS, x)
}

// Parameter fills a vector with a float32 parameter.
func Parameter(name string) Vector { return Apply1(VBROADCASTSS, Load(Param(name), XMM())) }

// Apply1 returns the result of an instruction with one input.
func Apply1(instruction func(...Op), a Op) Vector {
	result := YMM()
	instruction(a, result)
	return result
}

// Apply returns the result of an instruction with two inputs, in the order of the formula.
func Apply(instruction func(...Op), a Vector, b Op) Vector {
	result := YMM()
	instruction(b, a, result)
	return result
}

// Add is a + b.
func Add(a Vector, b Op) Vector { return Apply(VADDPS, a, b) }

// Sub is a - b.
func Sub(a Vector, b Op) Vector { return Apply(VSUBPS, a, b) }

// Mul is a · b.
func Mul(a Vector, b Op) Vector { return Apply(VMULPS, a, b) }

// Plus is a + b.
func (a Complex) Plus(b Complex) Complex { return Complex{Add(a.Re, b.Re), Add(a.Im, b.Im)} }

// Minus is a - b.
func (a Complex) Minus(b Complex) Complex { return Complex{Sub(a.Re, b.Re), Sub(a.Im, b.Im)} }

// Scaled is a times a real number.
func (a Complex) Scaled(by Vector) Complex { return Complex{Mul(a.Re, by), Mul(a.Im, by)} }

// Times is a · b.
func (a Complex) Times(b Complex) Complex {
	return Complex{Sub(Mul(a.Re, b.Re), Mul(a.Im, b.Im)), Add(Mul(a.Re, b.Im), Mul(a.Im, b.Re))}
}

// TimesConjugate is a · conj(b).
func (a Complex) TimesConjugate(b Complex) Complex {
	return Complex{Add(Mul(a.Re, b.Re), Mul(a.Im, b.Im)), Sub(Mul(a.Im, b.Re), Mul(a.Re, b.Im))}
}

// Power is the square of the magnitude.
func (a Complex) Power() Vector { return Add(Mul(a.Re, a.Re), Mul(a.Im, a.Im)) }
