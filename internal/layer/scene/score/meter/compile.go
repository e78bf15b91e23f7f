package meter

import (
	"fmt"
	"maps"

	"go.starlark.net/resolve"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// The limits of a program's text, which bound the parser and the compiler.
const (
	maxMarks      = 1_500_000 // punctuation, which is about half the nodes of the syntax tree
	maxWordBytes  = 4096      // a longer number takes too long to convert
	maxNameBytes  = 255
	maxParameters = 255
	maxTreeDepth  = 5000
	maxBranches   = 50_000 // the compiler recurses at each
	maxCaptures   = 1_000_000
	maxHooks      = 500_000
)

// Compile returns a metered program and the names to run it with. The host's
// built-in functions, in predeclared, charge for their own work.
func (m *Meter) Compile(options *syntax.FileOptions, name, text string, predeclared starlark.StringDict) (*starlark.Program, starlark.StringDict, error) {
	if err := checkText(name, text); err != nil {
		return nil, nil, err
	}
	file, err := options.Parse(name, text, 0)
	if err != nil {
		return nil, nil, err
	}
	if err := checkTree(file); err != nil {
		return nil, nil, err
	}
	// The resolver searches all names for each that is undefined, so it is shown only the first.
	undefined := false
	if err := resolve.File(file, predeclared.Has, func(name string) bool {
		known := undefined || starlark.Universe.Has(name)
		undefined = undefined || !known
		return known
	}); err != nil {
		return nil, nil, err
	}
	var w rewriter
	if w.statements(file.Stmts); w.hooks > maxHooks {
		return nil, nil, fmt.Errorf("%s: the script has too many operators; the limit is about %d", name, maxHooks/2)
	}
	names := m.universe()
	maps.Copy(names, m.hooks())
	maps.Copy(names, predeclared)
	program, err := starlark.FileProgram(file, func(name string) bool { return names.Has(name) || !starlark.Universe.Has(name) })
	return program, names, err
}

func checkText(name, text string) error {
	line, marks, word := 1, 0, 0
	for _, c := range []byte(text) {
		switch {
		case c == '_' || c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z':
			word++
		case c == '\n':
			line, marks, word = line+1, marks+1, 0
		case c > ' ' && c <= '~':
			marks, word = marks+1, 0
		default:
			word = 0
		}
		if word > maxWordBytes {
			return fmt.Errorf("%s:%d: a word or number is longer than the limit of %d characters", name, line, maxWordBytes)
		}
	}
	if marks > maxMarks {
		return fmt.Errorf("%s: the script is longer than the limit of %d lines and punctuation marks", name, maxMarks)
	}
	return nil
}

// treeCheck holds a syntax tree to the limits.
type treeCheck struct {
	scopes   []int // for each node from the root down, the functions that it lies in
	captures int   // an upper bound of the variables that functions take from those around them
	branches int
	line     int32
}

func checkTree(file *syntax.File) (err error) {
	c := treeCheck{scopes: []int{0}, line: 1}
	syntax.Walk(file, func(node syntax.Node) bool {
		if node == nil {
			c.scopes = c.scopes[:len(c.scopes)-1]
		} else if problem := c.enter(node); problem != "" && err == nil {
			err = fmt.Errorf("%s:%d: %s", file.Path, c.line, problem)
		}
		return err == nil
	})
	return err
}

func (c *treeCheck) enter(node syntax.Node) (problem string) {
	scopes := c.scopes[len(c.scopes)-1]
	switch node := node.(type) {
	case *syntax.Ident:
		if c.line, c.captures = node.NamePos.Line, c.captures+max(scopes-1, 0); len(node.Name) > maxNameBytes {
			problem = fmt.Sprintf("a name is longer than the limit of %d characters", maxNameBytes)
		}
	case *syntax.BinaryExpr:
		if c.line = node.OpPos.Line; node.Op == syntax.AND || node.Op == syntax.OR {
			c.branches++
		}
	case *syntax.IfStmt, *syntax.ForStmt, *syntax.WhileStmt, *syntax.CondExpr, *syntax.IfClause, *syntax.ForClause:
		c.branches++
	case *syntax.DefStmt:
		scopes, problem = scopes+1, checkParameters(node.Params)
	case *syntax.LambdaExpr:
		scopes, problem = scopes+1, checkParameters(node.Params)
	}
	switch c.scopes = append(c.scopes, scopes); {
	case len(c.scopes) > maxTreeDepth:
		return fmt.Sprintf("an expression is chained or nested beyond the limit of %d levels", maxTreeDepth)
	case c.branches > maxBranches:
		return fmt.Sprintf("the script has more than the limit of %d conditions and loops", maxBranches)
	case c.captures > maxCaptures:
		return fmt.Sprintf("functions within functions use more than the limit of %d names", maxCaptures)
	}
	return problem
}

func checkParameters(parameters []syntax.Expr) string {
	if len(parameters) > maxParameters {
		return fmt.Sprintf("a function has more than the limit of %d parameters", maxParameters)
	}
	return ""
}
