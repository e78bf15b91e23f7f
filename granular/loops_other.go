package granular

func loopsFor(Kernel) *loops { return &goLoops }
