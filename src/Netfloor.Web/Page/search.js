// The search box above the map, which finds a component by any part of its id.

import { byId, html, updateChildren } from './dom.js';

const MAX_SUGGESTIONS = 20;

/**
 * @param getComponents Returns the current Map of components by id.
 * @param onFound Is called with the id of the component that the user has chosen.
 */
export function setUpSearch(getComponents, onFound) {
  const input = byId('search');

  /** Returns the ids that contain the typed text. The shortest come first, as they are the closest matches. */
  function findMatches() {
    const text = input.value.trim().toLowerCase();
    const matches = [...getComponents().keys()].filter(id => id.toLowerCase().includes(text));
    return matches.sort((first, second) => first.length - second.length);
  }

  function chooseBestMatch() {
    const [bestMatch] = findMatches();
    if (input.value.trim() && bestMatch) {
      onFound(bestMatch);
      input.value = '';
    }
  }

  input.addEventListener('input', ({ inputType }) => {
    // Browsers report a click on a suggestion either as a replacement or without an input type.
    const isSuggestionPicked = (inputType ?? 'insertReplacementText') === 'insertReplacementText';
    if (isSuggestionPicked && getComponents().has(input.value)) {
      chooseBestMatch();
      return;
    }
    const suggestions = findMatches().slice(0, MAX_SUGGESTIONS);
    const options = suggestions.map(id => html('option', { value: id }));
    updateChildren(byId('search-suggestions'), options);
  });
  input.addEventListener('keyup', ({ key }) => {
    if (key === 'Enter') {
      chooseBestMatch();
    }
  });
}
