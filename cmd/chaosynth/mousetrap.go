package main

import "github.com/spf13/cobra"

// On Windows, Cobra ends a program that Explorer started, unless this text is
// empty. A double click must open the window.
func init() { cobra.MousetrapHelpText = "" }
