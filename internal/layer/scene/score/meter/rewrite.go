package meter

import (
	"go.starlark.net/resolve"
	"go.starlark.net/syntax"
)

// rewriter passes the operands in a resolved syntax tree through hooks. It turns
// x + y into (x ^ $left) + (y ^ $right), where each hook returns its operand, so the
// interpreter still does the operation and words its errors.
type rewriter struct {
	hooks int
	slots int // an upper bound of the present function's operand stack
}

// through passes the value of e through a hook.
func (w *rewriter) through(e syntax.Expr, hook string, at syntax.Position) syntax.Expr {
	if w.hooks++; w.hooks > maxHooks {
		return e
	}
	return &syntax.BinaryExpr{X: e, Op: hookOperator, OpPos: at, Y: &syntax.Ident{Name: hook, NamePos: at}}
}

// preceded is e, after a name or literal has been shown to a hook that returns itself.
func (w *rewriter) preceded(e, shown syntax.Expr, hook string, at syntax.Position) syntax.Expr {
	return &syntax.BinaryExpr{X: w.through(shown, hook, at), Op: hookOperator, OpPos: at, Y: e}
}

func (w *rewriter) statements(list []syntax.Stmt) {
	for _, statement := range list {
		switch s := statement.(type) {
		case *syntax.ExprStmt:
			s.X = w.expression(s.X)
		case *syntax.ReturnStmt:
			s.Result = w.expression(s.Result)
		case *syntax.AssignStmt:
			w.assignment(s)
		case *syntax.IfStmt:
			s.Cond = w.expression(s.Cond)
			w.statements(s.True)
			w.statements(s.False)
		case *syntax.WhileStmt:
			s.Cond = w.expression(s.Cond)
			w.statements(s.Body)
		case *syntax.ForStmt:
			w.target(s.Vars)
			s.X = w.expression(s.X)
			w.statements(s.Body)
		case *syntax.DefStmt:
			size := w.function(s.Function.(*resolve.Function), func() { w.statements(s.Body) })
			s.Body = append([]syntax.Stmt{&syntax.ExprStmt{X: w.through(size, frameHook, s.Def)}}, s.Body...)
		}
	}
}

// function rewrites a function's defaults and body, and returns the bytes of its frame as a literal.
func (w *rewriter) function(f *resolve.Function, body func()) syntax.Expr {
	w.arguments(f.Params)
	outer := w.slots
	w.slots = len(f.Locals)
	body()
	bytes := int64(w.slots) * itemBytes
	if f.HasKwargs {
		bytes += dictBytes
	}
	w.slots = outer + len(f.FreeVars)
	return &syntax.Literal{Token: syntax.INT, TokenPos: f.Pos, Value: bytes}
}

func (w *rewriter) assignment(s *syntax.AssignStmt) {
	if s.RHS = w.expression(s.RHS); s.Op == syntax.EQ {
		w.target(s.LHS)
		return
	}
	switch target := unwrap(s.LHS).(type) {
	case *syntax.Ident:
		// The node is shared, so that both uses are bound to the same variable.
		s.RHS = w.preceded(w.through(s.RHS, operatorHook(s.Op), s.OpPos), target, variableHook, s.OpPos)
	case *syntax.IndexExpr:
		w.index(target, updateHook)
		s.RHS = w.through(s.RHS, operatorHook(s.Op), s.OpPos)
	default:
		w.target(target)
	}
}

// target rewrites what is assigned to.
func (w *rewriter) target(e syntax.Expr) {
	var parts []syntax.Expr
	switch e := unwrap(e).(type) {
	case *syntax.IndexExpr:
		w.index(e, storeHook)
	case *syntax.DotExpr:
		e.X = w.expression(e.X)
	case *syntax.ListExpr:
		parts = e.List
	case *syntax.TupleExpr:
		parts = e.List
	}
	w.slots += len(parts)
	for _, part := range parts {
		w.target(part)
	}
}

func (w *rewriter) index(e *syntax.IndexExpr, hook string) {
	e.X, e.Y = w.through(w.expression(e.X), leftHook, e.Lbrack), w.through(w.expression(e.Y), hook, e.Lbrack)
}

func (w *rewriter) list(list []syntax.Expr) {
	w.slots += len(list)
	for i, e := range list {
		list[i] = w.expression(e)
	}
}

// arguments rewrites the arguments of a call, or the parameters of a function.
func (w *rewriter) arguments(list []syntax.Expr) {
	for i, argument := range list {
		if named, ok := argument.(*syntax.BinaryExpr); ok && named.Op == syntax.EQ {
			named.Y = w.expression(named.Y)
		} else if spread, ok := argument.(*syntax.UnaryExpr); !ok || spread.Op != syntax.STAR && spread.Op != syntax.STARSTAR {
			list[i] = w.expression(argument)
		}
	}
}

func (w *rewriter) expression(e syntax.Expr) syntax.Expr {
	switch e := e.(type) {
	case *syntax.ParenExpr:
		e.X = w.expression(e.X)
	case *syntax.ListExpr:
		w.list(e.List)
	case *syntax.TupleExpr:
		w.list(e.List)
	case *syntax.CondExpr:
		e.Cond, e.True, e.False = w.expression(e.Cond), w.expression(e.True), w.expression(e.False)
	case *syntax.IndexExpr:
		w.index(e, lookupHook)
	case *syntax.SliceExpr:
		e.X, e.Lo, e.Hi, e.Step = w.expression(e.X), w.expression(e.Lo), w.expression(e.Hi), w.expression(e.Step)
		return w.through(e, resultHook, e.Lbrack)
	case *syntax.DotExpr:
		e.X = w.expression(e.X)
		return w.through(e, methodHook, e.Dot)
	case *syntax.DictEntry:
		e.Key, e.Value = w.through(w.expression(e.Key), entryHook, e.Colon), w.expression(e.Value)
	case *syntax.DictExpr:
		w.list(e.List)
		return w.through(e, resultHook, e.Lbrace)
	case *syntax.Comprehension:
		return w.comprehension(e)
	case *syntax.LambdaExpr:
		size := w.function(e.Function.(*resolve.Function), func() { e.Body = w.expression(e.Body) })
		e.Body = w.preceded(e.Body, size, lambdaHook, e.Lambda)
	case *syntax.CallExpr:
		e.Fn = w.expression(e.Fn)
		w.arguments(e.Args)
		for _, argument := range e.Args {
			if spread, ok := argument.(*syntax.UnaryExpr); ok && (spread.Op == syntax.STAR || spread.Op == syntax.STARSTAR) {
				spread.X = w.through(w.expression(spread.X), spreadHook, spread.OpPos)
			}
		}
	case *syntax.UnaryExpr:
		e.X = w.expression(e.X)
		if literal, ok := e.X.(*syntax.Literal); e.Op != syntax.NOT && (!ok || len(literal.Raw) > itemBytes) {
			return w.through(e, resultHook, e.OpPos)
		}
	case *syntax.BinaryExpr:
		return w.binary(e)
	}
	return e
}

func (w *rewriter) comprehension(e *syntax.Comprehension) syntax.Expr {
	e.Body = w.expression(e.Body)
	for _, clause := range e.Clauses {
		switch clause := clause.(type) {
		case *syntax.ForClause:
			w.target(clause.Vars)
			clause.X = w.expression(clause.X)
		case *syntax.IfClause:
			clause.Cond = w.expression(clause.Cond)
		}
	}
	if e.Curly {
		return w.through(e, resultHook, e.Lbrack)
	}
	return e
}

func (w *rewriter) binary(e *syntax.BinaryExpr) syntax.Expr {
	if e.Op == syntax.PLUS {
		return w.sum(e)
	}
	e.X, e.Y = w.expression(e.X), w.expression(e.Y)
	if e.Op != syntax.AND && e.Op != syntax.OR {
		e.X, e.Y = w.through(e.X, leftHook, e.OpPos), w.through(e.Y, operatorHook(e.Op), e.OpPos)
	}
	return e
}

// sum rewrites a chain of additions. The compiler joins neighbouring literals,
// as in x + [1] + [2], which saves steps, so no hook may come between them.
func (w *rewriter) sum(e *syntax.BinaryExpr) syntax.Expr {
	last, kind := []syntax.Expr{e.Y}, literalKind(e.Y) // the last term, or the last run of literals from right to left
	for kind != syntax.ILLEGAL {
		if literalKind(e.X) == kind {
			return w.chain(append(last, e.X))
		}
		left, ok := unwrap(e.X).(*syntax.BinaryExpr)
		if !ok || left.Op != syntax.PLUS || literalKind(left.Y) != kind {
			break
		}
		e, last = left, append(last, left.Y)
	}
	e.X, e.Y = w.through(w.expression(e.X), leftHook, e.OpPos), w.through(w.chain(last), operatorHook(e.Op), e.OpPos)
	return e
}

// chain adds terms that are listed from right to left, with no hooks between them.
func (w *rewriter) chain(terms []syntax.Expr) syntax.Expr {
	if len(terms) == 1 {
		return w.expression(terms[0])
	}
	return &syntax.BinaryExpr{X: w.chain(terms[1:]), Op: syntax.PLUS, Y: w.expression(terms[0])}
}

// literalKind tells apart the literals that the compiler joins, and is ILLEGAL for all else.
func literalKind(e syntax.Expr) syntax.Token {
	switch e := unwrap(e).(type) {
	case *syntax.Literal:
		if e.Token == syntax.STRING || e.Token == syntax.BYTES {
			return e.Token
		}
	case *syntax.ListExpr:
		return syntax.LBRACK
	case *syntax.TupleExpr:
		return syntax.LPAREN
	}
	return syntax.ILLEGAL
}

func unwrap(e syntax.Expr) syntax.Expr {
	if parenthesized, ok := e.(*syntax.ParenExpr); ok {
		return unwrap(parenthesized.X)
	}
	return e
}
