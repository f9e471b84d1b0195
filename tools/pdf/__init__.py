"""The book and its decks as PDFs, printed by Chromium from the built site."""
