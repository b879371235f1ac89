"""The folder that `infer` writes: its page, figures, summary and scenarios."""
