package main
func ranking(){}
