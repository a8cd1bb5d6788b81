(ns ^:no-doc sop.checker.values
  "Prints values as plain EDN, so that two texts are equal for sop just when the
  values are `=`. Clojure's own printer does not: it shows identity hashes, rounds
  a float as it would not a double, and prints keywords that no reader takes.

  A value that EDN cannot spell gets a stand-in, a map whose keys are in the
  namespace sop. A keyword of that namespace gets one too, so none can be forged."
  (:import (clojure.lang BigInt IRecord Keyword Named Ratio Sequential Symbol)
           (java.util Date HashMap List Map Map$Entry Set UUID)))

(declare append!)

(defn- append-string! [^StringBuilder out ^String s]
  (.append out \")
  (dotimes [i (.length s)]
    (let [c (.charAt s i), code (int c)]
      (cond (or (= \" c) (= \\ c)) (-> out (.append \\) (.append c))
            (<= 32 code 126)       (.append out c)
            ;; UTF-8 would turn half of a surrogate pair into a question mark.
            :else                  (.append out (format "\\u%04x" code)))))
  (.append out \"))

(def ^:private name-pattern #"[\p{L}*+!_?<>=$%&.-][\p{L}0-9*+!_?<>=$%&.-]*")

(defn- readable-name? [^Named x]
  (let [space (.getNamespace x), text (.getName x)]
    (and (not= "sop" space)
         (or (nil? space) (re-matches name-pattern space))
         (or (re-matches name-pattern text)
             (and (keyword? x) (nil? space) (re-matches #"[0-9]+" text)))
         (or (keyword? x) (not (re-matches #"nil|true|false|[+.-][0-9].*" (str x)))))))

(def ^:private hash-follows-equals?
  "Not so for a class that defines equals and forgets hashCode."
  (memoize (fn [^Class c]
             (let [inherited? #(= Object (.getDeclaringClass (.getMethod c % (into-array Class %&))))]
               (or (inherited? "equals" Object) (not (inherited? "hashCode")))))))

(defn- new-stand-in
  "Shows the start of x's text, and counts up where unequal values show alike."
  [^HashMap look-alikes x]
  (let [text  (str x)
        shown (subs text 0 (min 100 (count text)))
        n     (inc (long (.getOrDefault look-alikes shown 0)))
        out   (append-string! (StringBuilder. "{:sop/value ") shown)]
    (.put look-alikes shown n)
    (str out (when (< 1 n) (str ", :sop/variant " n)) "}")))

(defn- stand-in [{:keys [^HashMap by-hash look-alikes]} x]
  (let [bucket (when (hash-follows-equals? (class x)) (hash x))
        known  (.get by-hash bucket)]
    (or (some (fn [[value text]] (when (= value x) text)) known)
        (let [text (new-stand-in look-alikes x)]
          (.put by-hash bucket (conj known [x text]))
          text))))

(defn- name-text [{:keys [^HashMap names] :as printer} x]
  (or (.get names x)
      (let [text (if (readable-name? x) (str x) (stand-in printer x))]
        (.put names x text)
        text)))

(def ^:private max-digits
  "Well within what sop reads as a number."
  1000)

(defn- number-text
  "Nil for NaN, which equals no other NaN, and for a number that is too long."
  [n]
  (let [text (cond (float? n)   (let [d (double n)]
                                  (cond (Double/isNaN d)      nil
                                        (Double/isInfinite d) (if (pos? d) "##Inf" "##-Inf")
                                        :else                 (str (+ 0.0 d)))) ; -0.0 becomes 0.0
                   (decimal? n) (let [d (.stripTrailingZeros ^BigDecimal n)]
                                  (when (< (abs (.scale d)) max-digits) (str d "M")))
                   (or (instance? Ratio n) (instance? BigInt n) (instance? BigInteger n)) (str n)
                   :else        (str (.longValue ^Number n)))]
    (when (<= (count text) max-digits) text)))

(defn- plain-date?
  "A subclass has its own equality, and EDN's calendar is not Java's before 1583."
  [x]
  (and (= Date (class x)) (< -11e12 (.getTime ^Date x) 25e13)))

(defn- scalar-text [printer x]
  (or (cond (number? x)        (number-text x)
            (boolean? x)       (str x)
            (char? x)          (when-not (Character/isSurrogate (char x)) (format "\\u%04x" (int x)))
            (instance? UUID x) (str "#uuid \"" x "\"")
            (plain-date? x)    (str "#inst \"" (.toInstant ^Date x) "\"")
            ;; The one departure from `=`, by which bytes from a server never equal those sent to it.
            (bytes? x)         (str "{:sop/bytes \"" (apply str (map #(format "%02x" %) x)) "\"}"))
      (stand-in printer x)))

(defn text
  "The text of x."
  ^String [printer x]
  (str (append! printer (StringBuilder.) x)))

(defn- append-elements! [printer ^StringBuilder out ^String open xs ^String close]
  (.append out open)
  (loop [xs (seq xs)]
    (when xs
      (append! printer out (first xs))
      (when (next xs) (.append out \space))
      (recur (next xs))))
  (.append out close))

(defn- append-map! [printer ^StringBuilder out ^Map m]
  (let [entries (cond-> (mapv (fn [^Map$Entry e] [(text printer (.getKey e)) (.getValue e)]) (.entrySet m))
                  (instance? IRecord m) (conj [":sop/record" (class m)]))]
    ;; Two keys can be equal, as a float and a double are, and no reader takes such a map.
    (if (< (count (into #{} (map first) entries)) (count entries))
      (.append out ^String (stand-in printer m))
      (do (.append out \{)
          (doseq [[^String k v] entries]
            (-> out (.append k) (.append \space))
            (append! printer out v)
            (.append out \space))
          (.append out \})))))

(defn append!
  "Appends the text of x to out, and returns out."
  [printer ^StringBuilder out x]
  (cond (instance? Long x)       (.append out (.longValue ^Long x))
        (nil? x)                 (.append out "nil")
        (instance? Keyword x)    (.append out ^String (name-text printer x))
        (instance? Symbol x)     (.append out ^String (name-text printer x))
        (instance? String x)     (append-string! out x)
        (instance? Sequential x) (append-elements! printer out "[" x "]")
        (instance? List x)       (append-elements! printer out "[" x "]")
        (instance? Set x)        (append-elements! printer out "#{" x "}")
        (instance? Map x)        (append-map! printer out x)
        :else                    (.append out ^String (scalar-text printer x))))

(defn printer
  "Remembers the stand-ins of one check. For one thread at a time."
  []
  {:names (HashMap.), :by-hash (HashMap.), :look-alikes (HashMap.)})
