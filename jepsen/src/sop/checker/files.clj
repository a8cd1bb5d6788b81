(ns ^:no-doc sop.checker.files
  "Names each checker's files. `jepsen.checker/compose` tells a checker nothing of
  its siblings, so two in one folder must find that out for themselves.")

(def ^:private clock (atom 0))

(def ^:private claims
  "For each place, the latest claim on each of its names."
  (atom {}))

(defn owner
  "Stands for a checker that is made now. It is also the time of its making."
  []
  (swap! clock inc))

(defn- choose
  "Siblings all exist before any of them checks. So a name that was claimed before
  this checker was made is an earlier analysis's, and is free again."
  [taken owner]
  (or (some (fn [[stem claim]] (when (= owner (:owner claim)) stem)) taken)
      (first (filter #(< (get-in taken [% :at] 0) owner)
                     (cons "sop" (map #(str "sop-" %) (iterate inc 2)))))))

(defn claim!
  "The stem of the owner's file names in a place: sop, or else sop-2 and so on."
  [place owner]
  (let [claim {:owner owner, :at (swap! clock inc)}]
    (-> (swap! claims update place #(assoc % (choose % owner) claim))
        (get place)
        (choose owner))))
