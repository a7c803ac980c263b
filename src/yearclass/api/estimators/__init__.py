"""The estimators as Python users call them: behind one gate that checks their input.

An assessment calls `yearclass.estimate` directly, since its survey was checked as it was read.
"""
