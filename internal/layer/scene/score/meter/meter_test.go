package meter

import (
	"fmt"
	"strings"
	"testing"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/chaosynth/chaosynth/internal/testenv/needs"
)

var options = &syntax.FileOptions{While: true, TopLevelControl: true, GlobalReassign: true}

// transcript runs a program, and returns its printed lines and its error, and its count of steps.
func transcript(text string, m *Meter) (string, uint64) {
	var lines strings.Builder
	thread := new(Thread)
	thread.Print = func(_ *starlark.Thread, line string) { fmt.Fprintln(&lines, line) }
	var (
		program *starlark.Program
		names   starlark.StringDict
		err     error
	)
	if m == nil {
		_, program, err = starlark.SourceProgramOptions(options, "s", text, names.Has)
	} else {
		m.Thread = thread
		program, names, err = m.Compile(options, "s", text, nil)
	}
	if err == nil {
		_, err = program.Init(&thread.Thread, names)
	}
	return lines.String() + fmt.Sprint(err), thread.Steps
}

func TestMeteringChangesNoValueOrErrorAndAddsNoStep(t *testing.T) {
	for _, text := range []string{
		"x = 3\nprint(-x, ~x, not x, x + 1.5, x * 'ab', [1] * x, x // 2, x % 2, x << 70, x ^ 1, x / 2, -1)",
		"x = [0]\nprint(x + [1] + [2 * 3] + x + ([4] + [5]), 'a' + 'b' + str(x) + 'c' + ('d') + 'e', (1,) + (2,), [1] + [2] + x)",
		"x = [1]\ny = x\nx += range(3)\nx *= 2\nprint(x, y)\n(y) += [7]\nprint(y)",
		"d = {'a': [1], 2: 3}\nd['a'] += [2]\nd[2] *= 5\ne = d\nd |= {4: 5}\nd[0], [d[1], z] = 1, (2, 3)\nprint(d, e, d | {9: 9}, d == e)",
		"for i in range(3):\n if i > 0 and i not in [7]:\n  total += i\n else:\n  total = 0\nprint(total)",
		"def f(a, b = 1 + 2, *c, d, **e):\n 'doc'\n a += b\n return a, c, d, e\nprint(f(1, d = 2), f(*[1, 2, 3], **{'d': 4, 'z': 5}))",
		"def f():\n n = [0]\n def g():\n  n[-1] += 1\n  return n[0]\n return g\ng = f()\nprint(g() + g(), (lambda x, y = 2: x * y if x else 0)(4))",
		"def f():\n while True:\n  return\ndef g():\n pass\nprint(f(), g())",
		"print([x * y for x in range(4) if x % 2 for y in (1, 2)], {k: v for k, v in zip('a b'.split(), range(1 << 40))})",
		"print(sorted([3, 1, 2], key = lambda x: -x), sorted(['b', 'A'], str, True), max(1, 2), min([[2], [1]], key = len), 'abc'[::-1])",
		"a = [1]\na.append(a)\nprint(a, a != None, len, a.pop, type(a.pop), getattr(a, 'index')(1), getattr(a, 'no', len) == len)",
		"print('%s %d' % ('a', 2), '{} {x}'.format(1, x = 2), '-'.join(['a', 'b']).replace('-', '+').upper(), list('ab'.codepoints()))",
		"a, b = 0, 1\nfor i in range(20000):\n a, b = b, a + b\nprint(a % 12)",
		"d = {}\nfor i in range(50000):\n d[i % 20000, 'x'] = d.get((i, 'x'), 0) + 1\nprint(len(d), d.popitem())",
		"notes = list(range(1000))\nfor i in range(10000):\n notes = notes[1:] + notes[:1]\nprint(notes[0])",
		"[1] + 'a'", "{}[1]", "x = [1]\nx[3] += 1", "{[]: 1}", "{1: 1, 1: 2}", "sorted(1)", "[].apend(1)", "print(x)\nx += 1", "lenn(y)", "f(x) = 1",
		"def f():\n f()\nf()", "x = []\nx.y += 1", "dict([1])", "len(*1)",
	} {
		got, steps := transcript(text, new(Meter))
		want, plainSteps := transcript(text, nil)
		if got != want {
			t.Errorf("%s\ngives %s\nwant  %s", text, got, want)
		}
		// The compiler pads a jump to a low address with steps that do nothing, and hooks raise the addresses.
		if strings.HasSuffix(want, "<nil>") && (steps > plainSteps || steps < plainSteps-plainSteps/20) {
			t.Errorf("%s\ntakes %d steps, and %d without a meter", text, steps, plainSteps)
		}
	}
}

const (
	tooLarge = "64 MiB for one value"
	tooLong  = "300 million items"

	// Each has 2^60 leaves, or 30^9 within the depth that is compared.
	sharedList  = "x = [0]\nfor i in range(60):\n x = [x, x]\n"
	sharedTuple = "x = (0,)\nfor i in range(60):\n x = (x, x)\n"
	wideList    = "x = [0]\nfor i in range(9):\n x = [x] * 30\n"
	longText    = "x = 'é' * 100000\n"
	longList    = "x = [0] * 100000\n"
)

func TestNoOperationEscapesTheLimits(t *testing.T) {
	cases := map[string]string{
		"x = 3\nwhile True:\n x *= x":                                                     "bits for an integer",
		"x = 3\nwhile True:\n x <<= 500":                                                  "bits for an integer",
		strings.Repeat("1"+strings.Repeat(" or 1", 1000)+"\n", 51):                        "conditions and loops",
		strings.Repeat("lambda: ", 400) + "[" + strings.Repeat("len,", 3000) + "]":        "functions within functions",
		"int('9' * 1000000)":                                                              "bits for an integer",
		"x = []\nfor i in range(999):\n x = [x]\nstr(x)":                                  "levels of nesting",
		"x = ()\nfor i in range(999):\n x = (x,)\n{x: 1}":                                 "levels of nesting",
		"x = 1" + strings.Repeat("+1", 6000):                                              "5000 levels",
		"x = len" + strings.Repeat("()", 6000):                                            "5000 levels",
		"x = " + strings.Repeat("[", 2000):                                                "excessive nesting",
		"x = " + strings.Repeat("9", 5000):                                                "4096 characters",
		strings.Repeat("x", 300):                                                          "255 characters",
		strings.Repeat("1+1\n", maxMarks/2+1):                                             "punctuation marks",
		"x = {}\nfor i in range(1 << 20):\n x[1 / (i + 2)] = 0":                           tooLong,
		"{i << 32: 0 for i in range(1 << 20)}":                                            tooLong,
		"dict([(i << 16, 0) for i in range(50000)])":                                      tooLong,
		"def f():\n return 0 and [" + strings.Repeat("0,", 9999) + "]\nwhile True:\n f()": tooLong,
	}
	calls := "def f0():\n pass\n"
	for i := range 200 {
		calls += fmt.Sprintf("def f%d():\n f%d()\n", i+1, i)
	}
	cases[calls+"f200()"] = "calls within each other"
	add := func(want, setup string, statements ...string) {
		for _, statement := range statements {
			cases[setup+statement] = want
		}
	}
	add(tooLarge, "", "[0] * (1 << 29)", "(1 << 29) * 'ab'", "b'a' * (1 << 29)", "(0,) * (1 << 29)", "''.rsplit(None, 1 << 40)")
	add(tooLarge, "x = range(1 << 40)\n", "list(x)", "tuple(x)", "sorted(x)", "reversed(x)", "enumerate(x)", "zip(x, x)", "bytes(x)", "dict(x)",
		"len(*x)", "[].extend(x)", "y = []\ny += x", "getattr([], 'extend')(x)", "{}.update(x)", "max([x], key = list)", "'a'.join(x)")
	add(tooLong, "x = range(1, 1 << 40)\n", "max(x)", "min(x, key = abs)", "all(x)", "any(x)")
	add(tooLarge, longText, "x.replace('é', x)", "x.join([x] * 1000)", "('{0}' * 1000).format(x)", "'%(a)s' * 1000 % {'a': x}",
		"print(sep = x, *range(1000))", "while True:\n x += x", "y = [x]\nwhile True:\n y[0] += y[0]")
	add(tooLong, sharedList, "str(x)", "repr(x)", "print(x)", "fail(x)", "'%s' % x", "'{}'.format(x)", "'{a}'.format(a = x)")
	add(tooLong, sharedTuple, "{x: 1}", "x in {}", "{}[x]", "{}.get(x)", "y = {}\ny[x] = 1", "dict([(x, 1)])")
	add(tooLong, wideList, "x == x", "x < x", "x in [x]", "[x].index(x)", "sorted([x, x])", "max(x, x)", "{1: x} == {1: x}", "sorted([1, 2], key = lambda _: x)")
	add(tooLong, longList+"while True:\n ", "x[:]", "1 in x", "x.insert(0, x.pop(0))", "x + x")
	add(tooLong, longText+"while True:\n ", "x.upper()", "'b' in x", "x.strip(x)", "hash(x)", "{x: 1}")
	for text, want := range cases {
		// Most of the work is used already, so that the rest runs out quickly.
		m := &Meter{Work: MaxWork - 2_000_000}
		if want != tooLong {
			m.Work = 0
		}
		if got, _ := transcript(text, m); !strings.Contains(got, want) {
			t.Errorf("%.200s\ngives %.200s, want %q", text, got, want)
		}
	}
}

func TestMemoryCountsWhatIsHeldAndNotGarbage(t *testing.T) {
	needs.Time(t)
	if got, _ := transcript("['a' * 1000000 for i in range(2000)]", new(Meter)); !strings.Contains(got, "256 MiB of memory") {
		t.Errorf("holding 2 GB gives %s", got)
	}
	if got, _ := transcript("for i in range(1000):\n x = 'a' * 1000000", new(Meter)); got != "<nil>" {
		t.Errorf("holding 1 MB at a time gives %s", got)
	}
}
